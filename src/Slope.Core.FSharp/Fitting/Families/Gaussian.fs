namespace Slope.Core

/// Least squares: the loss of a row is (y − η)²/2.
[<Sealed>]
type internal GaussianLikelihood() =
    interface ILikelihood with
        member _.Outputs = 1
        member _.Targets response = response
        member _.Link mean = mean
        member _.Means(linear, means) = linear.CopyTo(means, 0)

        member _.Hessian(weights, means) =
            Likelihood.diagonal (fun _ -> 1.0) weights means

        member _.Divergence(weights, targets, linear) =
            let mutable sum = 0.0

            for row in 0 .. weights.Length - 1 do
                let residual = targets[row] - linear[row]
                sum <- sum + weights[row] * residual * residual

            0.5 * sum
