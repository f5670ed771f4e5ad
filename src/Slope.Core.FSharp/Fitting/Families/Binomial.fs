namespace Slope.Core

/// Two classes: the loss of a row is ln(1 + e^η) − yη.
[<Sealed>]
type internal BinomialLikelihood() =
    interface ILikelihood with
        member _.Outputs = 1
        member _.Targets response = response
        member _.Link mean = log (mean / (1.0 - mean))

        member _.Means(linear, means) =
            for row in 0 .. linear.Length - 1 do
                means[row] <- 1.0 / (1.0 + exp -linear[row])

        member _.Hessian(weights, means) =
            Likelihood.diagonal (fun mean -> mean * (1.0 - mean)) weights means

        member _.Divergence(weights, targets, linear) =
            let mutable sum = 0.0

            for row in 0 .. weights.Length - 1 do
                if weights[row] > 0.0 then
                    let target = targets[row]
                    let eta = linear[row]
                    let margin = if eta > 0.0 then (1.0 - target) * eta else -target * eta
                    let entropy = Likelihood.entropyTerm target + Likelihood.entropyTerm (1.0 - target)
                    sum <- sum + weights[row] * (margin + Likelihood.logOnePlus (exp -(abs eta)) + entropy)

            sum
