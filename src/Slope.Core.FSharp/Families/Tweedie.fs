namespace Slope.Core.Families

open Slope.Core

/// Amounts with exact zeros, whose variance is in proportion to μ^P for 1 < P < 2. With a = y·μ^(1−P) and b = μ^(2−P),
/// the loss of a row is a/(P − 1) + b/(2 − P), less its least value. Each term is an exponential in η = ln μ.
[<Sealed>]
type internal TweedieDistribution(power: float) =
    inherit RowDistribution("Tweedie", ResponseKind.Amounts)

    let falling, rising = power - 1.0, 2.0 - power

    /// a and b for one row.
    let terms (rows: Fitted) (row: int) : struct (float * float) =
        let target, eta = rows.Targets[row], rows.Linear[row]
        struct ((if target > 0.0 then target * exp (-falling * eta) else 0.0), exp (rising * eta))

    override _.CheckParameter() =
        require
            (power > 1.0 && power < 2.0)
            "power"
            $"Tweedie's power must lie strictly between 1 (the Poisson family) and 2 (the gamma family), but it is {show power}."

    override _.Check data =
        Responses.checkAmounts "Tweedie" "amount" data

    override _.Scale target = abs target ** rising

    override _.Loss rows =
        Likelihood.sumOver rows.Weights (fun row ->
            let target, eta = rows.Targets[row], rows.Linear[row]

            if target > 0.0 then
                let logarithm = log target
                let error = eta - logarithm

                exp (rising * logarithm)
                * (Likelihood.expRemainder (-falling * error) / falling
                   + Likelihood.expRemainder (rising * error) / rising)
            else
                exp (rising * eta) / rising)

    override _.Residuals(rows, residuals) =
        for row in 0 .. residuals.Length - 1 do
            let struct (a, b) = terms rows row
            residuals[row] <- a - b

    override _.Hessian rows =
        Likelihood.diagonal rows.Weights (fun row ->
            let struct (a, b) = terms rows row
            falling * a + rising * b)

    /// The loss has no conjugate in closed form, but each of its two terms has one. The conjugate of their sum is the
    /// minimum over all ways to split the dual point between them, so any split gives an upper bound. Splitting in
    /// proportion to their second derivatives is exact to second order.
    override _.Divergence(rows, shrink) =
        Likelihood.sumOver rows.Weights (fun row ->
            let struct (a, b) = terms rows row
            let curvature = falling * a + rising * b

            let change =
                if curvature > 0.0 then
                    (1.0 - shrink) * (a - b) / curvature
                else
                    0.0

            Likelihood.relativeEntropy (a * (1.0 - falling * change)) a / falling
            + Likelihood.relativeEntropy (b * (1.0 + rising * change)) b / rising)
