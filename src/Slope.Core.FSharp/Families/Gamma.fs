namespace Slope.Core.Families

/// Positive amounts whose deviation is in proportion to their mean: the loss of a row is y/μ − 1 − ln(y/μ), with μ = e^η.
[<Sealed>]
type internal GammaDistribution() =
    inherit RowDistribution("Gamma", ResponseKind.Amounts)

    let ratio (rows: Fitted) (row: int) : float = rows.Targets[row] / rows.Means[row]

    override _.Check data =
        Responses.checkEach data (fun value -> value > 0.0) "A gamma response must be positive (Tweedie allows zeros)"
        |> Result.map (fun () -> 1)

    override _.Scale _ = 1.0

    override _.Loss rows =
        Likelihood.sumOver rows.Weights (fun row -> Likelihood.expRemainder (log rows.Targets[row] - rows.Linear[row]))

    override _.Residuals(rows, residuals) =
        for row in 0 .. residuals.Length - 1 do
            residuals[row] <- ratio rows row - 1.0

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (ratio rows)

    override _.Divergence(rows, shrink) =
        Likelihood.sumOver rows.Weights (fun row ->
            Likelihood.relativeEntropy (1.0 + shrink * (ratio rows row - 1.0)) (ratio rows row))
