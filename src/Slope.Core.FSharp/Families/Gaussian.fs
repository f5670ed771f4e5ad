namespace Slope.Core.Families

/// Least squares: the loss of a row is (y − η)²/2.
[<Sealed>]
type internal GaussianDistribution() =
    inherit RowDistribution("Linear", ResponseKind.Numbers)

    override _.Check _ = Ok 1
    override _.Link mean = mean
    override _.Means(_, linear, means) = linear.CopyTo(means, 0)

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (fun _ -> 1.0)

    override _.Loss rows =
        let targets, linear = rows.Targets, rows.Linear

        Likelihood.sumOver rows.Weights (fun row ->
            let residual = targets[row] - linear[row]
            0.5 * residual * residual)
