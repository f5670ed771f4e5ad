namespace Slope.Core

/// Counts: the loss of a row is e^η − yη, less its least value.
[<Sealed>]
type internal PoissonLikelihood() =
    /// Below this, three terms of the series are more accurate than the exponential.
    [<Literal>]
    let SeriesLimit = 1e-3

    /// e^d − 1 − d.
    let excess (d: float) : float =
        if abs d < SeriesLimit then
            0.5 * d * d * (1.0 + d / 3.0 + d * d / 12.0)
        else
            exp d - 1.0 - d

    interface ILikelihood with
        member _.Outputs = 1
        member _.Targets response = response
        member _.Link mean = log mean

        member _.Means(linear, means) =
            for row in 0 .. linear.Length - 1 do
                means[row] <- exp linear[row]

        member _.Hessian(weights, means) = Likelihood.diagonal id weights means

        member _.Divergence(weights, targets, linear) =
            let mutable sum = 0.0

            for row in 0 .. weights.Length - 1 do
                if weights[row] > 0.0 then
                    let target = targets[row]

                    let divergence =
                        if target > 0.0 then
                            target * excess (linear[row] - log target)
                        else
                            exp linear[row]

                    sum <- sum + weights[row] * divergence

            sum
