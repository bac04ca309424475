using System.Text;
using RoadRisk.Data;
using RoadRisk.Data.Hotspots;
using RoadRisk.Models.Hotspots;
using RoadRisk.Models.Inference;
using static RoadRisk.Tests.Support.Statistics;

namespace RoadRisk.Tests.Models.Hotspots;

public class ApmTests
{
    // The truth behind the simulated sites.
    private const double Intercept = -4;
    private const double TimeSlope = -0.05;
    private const double VolumePower = 0.6;
    private const double Dispersion = 3;

    /// <summary>Of the kinds a, b and c.</summary>
    private static readonly double[] KindEffects = [0, 0.5, -0.3];

    [Fact]
    public void The_fit_to_Halle_equals_that_of_glm_nb()
    {
        // Both maximise the same likelihood, so they differ only by where each stops iterating.
        const double Tolerance = 1e-6;
        var options = new SiteOptions { Covariates = Needs.HalleCovariates, Until = Period.Parse("2011", "") };
        var input = new SiteInput("sites.csv", File.ReadAllBytes(Needs.Shared("data/halle/sites.csv")), options);
        var reference = Csv.Read(Needs.Shared("reference/halle_apm.csv")).ToDictionary(row => row.Text("term"));
        var referenceMeans = Csv.Read(Needs.Shared("reference/halle_apm_fitted.csv"));

        var fit = Apm.Fit(input.Panel, input.Design, input.Origin);

        // The reference's last two rows are gamma and loglik.
        Assert.Equal(reference.Keys.SkipLast(2), fit.Coefficients.Select(coefficient => coefficient.Term));
        Assert.All(fit.Coefficients, coefficient =>
        {
            var expected = reference[coefficient.Term];
            AssertClose(expected["estimate"], coefficient.Estimate, Tolerance, coefficient.Term);
            AssertClose(expected["std_error"], coefficient.StdError, Tolerance, coefficient.Term);
        });
        AssertClose(reference["gamma"]["estimate"], fit.Dispersion, Tolerance);
        AssertClose(reference["gamma"]["std_error"], fit.DispersionError ?? 0, Tolerance);
        AssertClose(reference["loglik"]["estimate"], fit.LogLikelihood, Tolerance);
        Assert.All(referenceMeans, row =>
        {
            var site = Array.IndexOf(input.Panel.Sites, row.Text("ID"));
            var cell = input.Panel.Cell(site, (int)row["Year"]);
            AssertClose(row["Expected"], fit.Expected[cell], Tolerance);
        });
    }

    [Fact]
    public void Logs_factors_and_an_offset_recover_the_truth()
    {
        string[] terms = ["(Intercept)", "t", "log(volume)", "factor(kind)=b", "factor(kind)=c"];
        double[] truth = [Intercept, TimeSlope, VolumePower, KindEffects[1], KindEffects[2]];

        var fit = Fit(SimulatedSites(), new() { Covariates = "log(volume),factor(kind)", Exposure = "length" });

        // Each estimate is within four of its own standard errors.
        Assert.Equal(terms, fit.Coefficients.Select(coefficient => coefficient.Term));
        Assert.All(fit.Coefficients, (fitted, j) =>
            AssertClose(truth[j], fitted.Estimate, 4 * fitted.StdError, fitted.Term)
        );
        AssertClose(Dispersion, fit.Dispersion, 4 * (fit.DispersionError ?? 0));
    }

    [Fact]
    public void A_collinear_covariate_is_left_out_and_changes_nothing()
    {
        var sites = SimulatedSites();

        var withSum = Fit(sites, new() { Covariates = "volume,length,sum" });
        var withoutSum = Fit(sites, new() { Covariates = "volume,length" });

        Assert.Equal("sum", Assert.Single(withSum.Aliases).Regressor);
        Assert.Equal(withoutSum.Expected, withSum.Expected);
    }

    [Fact]
    public void A_kind_of_site_with_no_crashes_gets_a_small_mean_above_zero()
    {
        var sites = new StringBuilder("site,year,crashes,quiet\n");
        for (var site = 0; site < 40; site++)
        {
            var isQuiet = site < 5;
            var crashes = isQuiet ? 0 : site % 7;
            var quiet = isQuiet ? 1 : 0;
            sites.Append($"{site:D2},2020,{crashes},{quiet}\n");
        }

        var fit = Fit(sites.ToString(), new() { Covariates = "quiet" });

        Assert.True(fit.Converged);
        Assert.Equal(["quiet"], fit.Unbounded);

        // Clear of zero, and far below the other sites' mean of 3.
        Assert.InRange(fit.Expected[0], 0.01, 0.6);
    }

    [Fact]
    public void Counts_less_variable_than_Poisson_give_the_Poisson_fit()
    {
        var fit = Fit("site,year,crashes\na,2020,3\nb,2020,4\nc,2020,3\nd,2020,4\n", new());

        Assert.True(fit.Converged);
        Assert.Equal(NegativeBinomialRegression.MaxSize, fit.Dispersion);

        // The counts' mean, as closely as the fit converges.
        AssertClose(3.5, fit.Expected[0], 1e-8);
    }

    private static ApmFit Fit(string csv, SiteOptions options)
    {
        var input = new SiteInput("sites.csv", Encoding.UTF8.GetBytes(csv), options);
        return Apm.Fit(input.Panel, input.Design, input.Origin);
    }

    /// <summary>Four years of 900 sites, as CSV. The last column is the sum of the volume and the length.</summary>
    private static string SimulatedSites()
    {
        var csv = new StringBuilder("site,year,crashes,volume,length,kind,sum\n");
        for (var site = 0; site < 900; site++)
        {
            var random = new RandomStream(seed: 1, "apm", chain: site);
            var volume = 500 + (int)(20_000 * random.Uniform());
            var length = 1 + site % 4;
            var kind = site % 3;
            var kindName = "abc"[kind];
            var sum = volume + length;
            for (var year = 2017; year <= 2020; year++)
            {
                var time = year - 2020;
                var logRate = Intercept + TimeSlope * time + VolumePower * Math.Log(volume) + KindEffects[kind];
                var crashes = random.NegativeBinomialFromMeanAndSize(length * Math.Exp(logRate), Dispersion);
                csv.Append($"{site},{year},{crashes},{volume},{length},{kindName},{sum}\n");
            }
        }

        return csv.ToString();
    }
}
