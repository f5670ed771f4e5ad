namespace Slope.Core.Families

/// Counts: the loss of a row is e^η − yη, less its least value.
[<Sealed>]
type internal PoissonDistribution() =
    inherit RowDistribution("Poisson", ResponseKind.Amounts)

    override _.Check data =
        Responses.checkAmounts "Poisson" "count" data

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (Array.get rows.Means)

    override _.Loss rows =
        Likelihood.sumOver rows.Weights (fun row ->
            let target = rows.Targets[row]

            if target > 0.0 then
                target * Likelihood.expRemainder (rows.Linear[row] - log target)
            else
                rows.Means[row])
