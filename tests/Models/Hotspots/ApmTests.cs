using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class ApmTests
{
    [Fact]
    public void The_fit_to_Halle_equals_that_of_glm_nb()
    {
        var input = new SiteInput("sites.csv", File.ReadAllBytes(Needs.Shared("data/halle/sites.csv")), new() { Covariates = Needs.HalleCovariates, Until = Period.Parse("2011", "") });
        var fit = Apm.Fit(input.Panel, input.Design, input.Origin);
        var reference = Csv.Read(Needs.Shared("reference/halle_apm.csv")).ToDictionary(row => row.Text("term"));

        Assert.Equal(reference.Keys.SkipLast(2), fit.Coefficients.Select(coefficient => coefficient.Term));
        Assert.All(fit.Coefficients, coefficient =>
        {
            AssertClose(reference[coefficient.Term]["estimate"], coefficient.Estimate, 1e-6, coefficient.Term);
            AssertClose(reference[coefficient.Term]["std_error"], coefficient.StdError, 1e-6, coefficient.Term);
        });
        AssertClose(reference["gamma"]["estimate"], fit.Dispersion, 1e-6);
        AssertClose(reference["gamma"]["std_error"], fit.DispersionError ?? 0, 1e-6);
        AssertClose(reference["loglik"]["estimate"], fit.LogLikelihood, 1e-6);
        Assert.All(Csv.Read(Needs.Shared("reference/halle_apm_fitted.csv")), row =>
            AssertClose(row["Expected"], fit.Expected[input.Panel.Cell(Array.IndexOf(input.Panel.Sites, row.Text("ID")), (int)row["Year"])], 1e-6));
    }

    [Fact]
    public void Logs_factors_and_an_offset_recover_the_truth()
    {
        var fit = Fit(Simulated(), new() { Covariates = "log(volume),factor(kind)", Exposure = "length" });
        Assert.Equal(["(Intercept)", "t", "log(volume)", "factor(kind)=b", "factor(kind)=c"], fit.Coefficients.Select(coefficient => coefficient.Term));
        Assert.All(fit.Coefficients.Zip([-4, -0.05, 0.6, 0.5, -0.3]), pair => AssertClose(pair.Second, pair.First.Estimate, 4 * pair.First.StdError, pair.First.Term));
        AssertClose(3, fit.Dispersion, 4 * fit.DispersionError ?? 0);
    }

    [Fact]
    public void A_collinear_covariate_is_left_out_and_changes_nothing()
    {
        var (with, without) = (Fit(Simulated(), new() { Covariates = "volume,length,sum" }), Fit(Simulated(), new() { Covariates = "volume,length" }));
        Assert.Equal("sum", Assert.Single(with.Aliases).Regressor);
        Assert.Equal(without.Expected, with.Expected);
    }

    [Fact]
    public void A_kind_of_site_with_no_crashes_gets_a_small_mean_above_zero()
    {
        var fit = Fit("site,year,crashes,quiet\n" + string.Concat(Enumerable.Range(0, 40).Select(site => $"{site:D2},2020,{(site < 5 ? 0 : site % 7)},{(site < 5 ? 1 : 0)}\n")), new() { Covariates = "quiet" });
        Assert.True(fit.Converged);
        Assert.Equal(["quiet"], fit.Unbounded);
        Assert.InRange(fit.Expected[0], 0.01, 0.6);
    }

    [Fact]
    public void Counts_less_variable_than_Poisson_give_the_Poisson_fit()
    {
        var fit = Fit("site,year,crashes\na,2020,3\nb,2020,4\nc,2020,3\nd,2020,4\n", new());
        Assert.True(fit.Converged);
        Assert.Equal(NegativeBinomialRegression.MaxSize, fit.Dispersion);
        AssertClose(3.5, fit.Expected[0], 1e-8);
    }

    private static ApmFit Fit(string csv, SiteOptions options)
    {
        var input = new SiteInput("sites.csv", Encoding.UTF8.GetBytes(csv), options);
        return Apm.Fit(input.Panel, input.Design, input.Origin);
    }

    private static string Simulated() => "site,year,crashes,volume,length,kind,sum\n" + string.Concat(Enumerable.Range(0, 900).SelectMany(site =>
    {
        var random = new RandomStream(1, "apm", site);
        var (volume, length, kind) = (500 + (int)(20_000 * random.Uniform()), 1 + site % 4, site % 3);
        return Enumerable.Range(-3, 4).Select(time =>
        {
            var mean = length * Math.Exp(-4 - 0.05 * time + 0.6 * Math.Log(volume) + (kind == 1 ? 0.5 : kind == 2 ? -0.3 : 0));
            return $"{site},{2020 + time},{random.NegativeBinomialFromMeanAndSize(mean, 3)},{volume},{length},{(char)('a' + kind)},{volume + length}\n";
        });
    }));
}
