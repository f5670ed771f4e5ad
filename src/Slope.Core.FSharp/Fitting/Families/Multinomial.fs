namespace Slope.Core

open System

/// Several classes, each with its own linear predictor: the loss of a row is ln Σ e^ηₖ − η of its class.
[<Sealed>]
type internal MultinomialLikelihood(classes: int) =
    let likeliest (linear: float[]) (rows: int) (row: int) : int =
        let mutable best = 0

        for output in 1 .. classes - 1 do
            if linear[output * rows + row] > linear[best * rows + row] then
                best <- output

        best

    interface ILikelihood with
        member _.Outputs = classes
        member _.Link mean = log mean

        member _.Targets response =
            Array.init (classes * response.Length) (fun cell ->
                if int response[cell % response.Length] = cell / response.Length then
                    1.0
                else
                    0.0)

        member _.Means(linear, means) =
            let rows = linear.Length / classes

            for row in 0 .. rows - 1 do
                let largest = linear[likeliest linear rows row * rows + row]
                let mutable total = 0.0

                for output in 0 .. classes - 1 do
                    means[output * rows + row] <- exp (linear[output * rows + row] - largest)
                    total <- total + means[output * rows + row]

                for output in 0 .. classes - 1 do
                    means[output * rows + row] <- means[output * rows + row] / total

        /// w·(diag π − ππᵀ) for each row.
        member _.Hessian(weights, means) =
            let rows = weights.Length
            let shares = Array.copy means

            let weighted =
                means
                |> Array.mapi (fun cell mean -> weights[cell % rows] * max Likelihood.LeastVariance mean)

            let opposed = Array.map (~-) weighted
            let average = Array.zeroCreate<float> rows

            Action<float[], float[]>(fun change image ->
                Array.Clear average

                for output in 0 .. classes - 1 do
                    let start = output * rows

                    Kernels.addProduct
                        (ReadOnlySpan(shares, start, rows))
                        (ReadOnlySpan(change, start, rows))
                        (Span average)

                Kernels.addProduct (ReadOnlySpan weighted) (ReadOnlySpan change) (Span image)

                for output in 0 .. classes - 1 do
                    let start = output * rows

                    Kernels.addProduct
                        (ReadOnlySpan(opposed, start, rows))
                        (ReadOnlySpan average)
                        (Span(image, start, rows)))

        member _.Divergence(weights, targets, linear) =
            let rows = weights.Length
            let mutable sum = 0.0

            for row in 0 .. rows - 1 do
                if weights[row] > 0.0 then
                    let best = likeliest linear rows row
                    let mutable others = 0.0
                    let mutable divergence = 0.0

                    for output in 0 .. classes - 1 do
                        let target = targets[output * rows + row]
                        let shortfall = linear[best * rows + row] - linear[output * rows + row]
                        divergence <- divergence + target * shortfall + Likelihood.entropyTerm target

                        if output <> best then
                            others <- others + exp -shortfall

                    sum <- sum + weights[row] * (divergence + Likelihood.logOnePlus others)

            sum
