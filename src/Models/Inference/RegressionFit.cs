using MathNet.Numerics.LinearAlgebra;

namespace RoadRisk.Models.Inference;

/// <summary>The result of a <see cref="NegativeBinomialRegression"/>.</summary>
/// <param name="Covariance">The inverse expected information, as R's <c>glm.nb</c> reports it.</param>
/// <param name="ClusteredCovariance">The sandwich estimate that allows for correlation within a cluster.</param>
/// <param name="Size">The negative binomial's size: the variance is mean + mean² / size.</param>
/// <param name="SizeError">Its standard error; NaN where the size was given, or reached its upper limit.</param>
internal sealed record RegressionFit(
    Vector<double> Coefficients,
    Matrix<double> Covariance,
    Matrix<double> ClusteredCovariance,
    double Size,
    double SizeError,
    double LogLikelihood,
    bool Converged
);
