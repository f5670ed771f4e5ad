namespace Slope.Core.Families

open System
open Slope.Core
open Slope.Core.Numerics

/// Several classes, each with its own linear predictor: the loss of a row of class c is ln Σₖ exp(ηₖ) − η_c.
[<Sealed>]
type internal MultinomialDistribution() =
    inherit RowDistribution("Multinomial", ResponseKind.Classes)

    let likeliest (linear: float[]) (rows: int) (row: int) : int =
        let mutable best = 0

        for output in 1 .. linear.Length / rows - 1 do
            if linear[output * rows + row] > linear[best * rows + row] then
                best <- output

        best

    override _.Check data =
        result {
            do!
                require
                    data.RowOffsets.IsNone
                    "offsets"
                    "An offset moves all classes alike, so it has no effect on a multinomial model."

            do!
                Responses.checkEach
                    data
                    (fun value -> Double.IsInteger value && value >= 0.0 && value < float data.Y.Length)
                    "A multinomial response must be class numbers from 0"

            let present = Array.distinct (Responses.used data data.Y)
            do! Responses.requireTwoClasses (present.Length > 1)
            let classes = int (Array.max present) + 1

            do!
                require
                    (present.Length = classes)
                    "response"
                    $"The classes run from 0 to {classes - 1}, but only {present.Length} of them have rows."

            return classes
        }

    /// Adding one number to all of a row's linear predictors changes no probability.
    override _.IdentifiableOutputs classes = classes - 1

    override _.NormalizeIntercepts intercepts =
        let mean = Array.average intercepts
        intercepts |> Array.map (fun intercept -> intercept - mean)

    override _.Targets(classes, data) =
        let response = data.Y

        Array.init (classes * response.Length) (fun cell ->
            if int response[cell % response.Length] = cell / response.Length then
                1.0
            else
                0.0)

    override _.Means(classes, linear, means) =
        let rows = linear.Length / classes

        for row in 0 .. rows - 1 do
            let largest = linear[likeliest linear rows row * rows + row]
            let mutable total = 0.0

            for output in 0 .. classes - 1 do
                means[output * rows + row] <- exp (linear[output * rows + row] - largest)
                total <- total + means[output * rows + row]

            for output in 0 .. classes - 1 do
                means[output * rows + row] <- means[output * rows + row] / total

    /// w·(diag π − ππᵀ) for each row, where π holds its class probabilities.
    override _.Hessian fitted =
        let rows = fitted.Weights.Length
        let probabilities = Array.copy fitted.Means

        let weighted =
            probabilities
            |> Array.mapi (fun cell mean -> fitted.Weights[cell % rows] * max Likelihood.LeastVariance mean)

        let opposed = Array.map (~-) weighted
        let average = Array.zeroCreate<float> rows

        let apply (change: float[]) (image: float[]) : unit =
            Array.Clear average

            for start in 0..rows .. probabilities.Length - 1 do
                Kernels.addProduct
                    (ReadOnlySpan(probabilities, start, rows))
                    (ReadOnlySpan(change, start, rows))
                    (Span average)

            Kernels.addProduct (ReadOnlySpan weighted) (ReadOnlySpan change) (Span(image, 0, probabilities.Length))

            for start in 0..rows .. probabilities.Length - 1 do
                Kernels.addProduct
                    (ReadOnlySpan(opposed, start, rows))
                    (ReadOnlySpan average)
                    (Span(image, start, rows))

        {
            Apply = Action<float[], float[]> apply
            Diagonal = None
        }

    /// Σₖ yₖ·ln(yₖ/πₖ), computed relative to the row's largest η so that no exponential overflows.
    override _.Loss fitted =
        let rows, linear = fitted.Weights.Length, fitted.Linear

        Likelihood.sumOver fitted.Weights (fun row ->
            let best = likeliest linear rows row
            let mutable others = 0.0
            let mutable divergence = 0.0

            for output in 0 .. linear.Length / rows - 1 do
                let target = fitted.Targets[output * rows + row]
                let belowLargest = linear[best * rows + row] - linear[output * rows + row]
                divergence <- divergence + target * belowLargest + Likelihood.entropyTerm target

                if output <> best then
                    others <- others + exp -belowLargest

            divergence + Likelihood.logOnePlus others)
