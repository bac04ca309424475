namespace RoadRisk.Models.Hotspots;

/// <summary>What the accident prediction model is built from.</summary>
/// <param name="Offset">The log of exposure, or of the user's own expected counts.</param>
/// <param name="OffsetOnly">The offset is the whole model: no intercept, time or terms are fitted.</param>
/// <param name="Dispersion">The paper's γ, where the user gives it.</param>
/// <param name="Prune">Leave out the terms that explain too little.</param>
internal sealed record ApmDesign(
    Term[] Terms,
    Regressor? Offset = null,
    bool OffsetOnly = false,
    double? Dispersion = null,
    bool Prune = false
);

/// <summary>A regressor's effect on the log of the mean, in the user's own units.</summary>
/// <param name="StdError">As R's <c>glm.nb</c> gives it, treating a site's years as independent.</param>
/// <param name="ClusteredError">Allowing for a site's years being alike.</param>
internal sealed record Coefficient(string Term, double Estimate, double StdError, double ClusteredError);

/// <summary>
/// A regressor left out because it is a linear combination of <paramref name="Others"/>, or constant if there are none.
/// </summary>
internal sealed record Alias(string Regressor, string[] Others);

/// <summary>The fitted accident prediction model.</summary>
/// <param name="Terms">The names of the terms that were kept.</param>
/// <param name="Dispersion">The paper's γ: a count's variance is mean + mean² / γ.</param>
/// <param name="Pruned">The terms left out for explaining too little.</param>
/// <param name="Unbounded">
/// The regressors with no finite maximum-likelihood estimate. If there are any, the fit used a weak prior.
/// </param>
/// <param name="Expected">The mean for every cell of the panel.</param>
internal sealed record ApmFit(
    string[] Terms,
    Coefficient[] Coefficients,
    double Dispersion,
    double? DispersionError,
    double LogLikelihood,
    bool Converged,
    Alias[] Aliases,
    string[] Pruned,
    string[] Unbounded,
    double[] Expected
);
