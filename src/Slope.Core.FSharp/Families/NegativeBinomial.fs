namespace Slope.Core.Families

open Slope.Core

/// Counts with the variance μ + μ²/θ: the loss of a row is (y + θ)·ln(θ + e^η) − yη, less its least value. That is a
/// logistic loss, for y successes and θ failures at the odds μ/θ.
[<Sealed>]
type internal NegativeBinomialDistribution(dispersion: float) =
    inherit RowDistribution("Negative binomial", ResponseKind.Amounts)

    /// The expected successes and failures among the y + θ trials.
    let expected (rows: Fitted) (row: int) : struct (float * float) =
        let mean = rows.Means[row]
        let scale = (rows.Targets[row] + dispersion) / (mean + dispersion)
        struct (scale * mean, scale * dispersion)

    let residual (rows: Fitted) (row: int) : float =
        (rows.Targets[row] - rows.Means[row])
        * (dispersion / (rows.Means[row] + dispersion))

    /// The Kullback–Leibler divergence of the expected counts from counts that lie this share of the way from them to
    /// the observed ones.
    let divergence (rows: Fitted) (share: float) : float =
        Likelihood.sumOver rows.Weights (fun row ->
            let struct (successes, failures) = expected rows row
            let observed = share * rows.Targets[row] + (1.0 - share) * successes

            Likelihood.relativeEntropy observed successes
            + Likelihood.relativeEntropy (share * dispersion + (1.0 - share) * failures) failures)

    override _.CheckParameter() =
        require
            (dispersion > 0.0 && dispersion < infinity)
            "dispersion"
            $"The negative binomial's dispersion must be positive and finite, but it is {show dispersion}."

    override _.Check data =
        Responses.checkAmounts "Negative binomial" "count" data

    override _.Scale target = min (abs target) dispersion ** 2.0
    override _.Loss rows = divergence rows 1.0
    override _.Divergence(rows, shrink) = divergence rows (1.0 - shrink)

    override _.Residuals(rows, residuals) =
        for row in 0 .. residuals.Length - 1 do
            residuals[row] <- residual rows row

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (fun row ->
            let struct (successes, failures) = expected rows row
            successes * (failures / (successes + failures)))
