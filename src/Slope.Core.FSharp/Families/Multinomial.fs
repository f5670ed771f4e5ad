namespace Slope.Core.Families

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics

/// Several classes, each with its own linear predictor: the loss of a row of class c is ln Σₖ exp(ηₖ) − η_c.
[<Sealed>]
type internal MultinomialDistribution() =
    inherit RowDistribution("Multinomial", ResponseKind.Classes)

    /// The largest linear predictor of each of some rows.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let largest (linear: float[]) (classes: int) (rows: int) (row: int) (count: int) : Vector<float> =
        let mutable found = RowLanes.read linear row count

        for output in 1 .. classes - 1 do
            found <- Vector.MaxNative(found, RowLanes.read linear (output * rows + row) count)

        found

    /// Adds w·π·(v − the average of v) to one class's part of an image.
    [<MethodImpl(Lanes.Hot)>]
    let addClass
        (weights: float[])
        (means: float[])
        (average: float[])
        (change: float[])
        (image: float[])
        (start: int)
        : unit =
        RowLanes.iter weights.Length (fun row count ->
            let share =
                Vector.MaxNative(RowLanes.read means row count, Vector Likelihood.LeastVariance)

            let deviation =
                RowLanes.read change (start + row) count - RowLanes.read average row count

            let product = RowLanes.read weights row count * share * deviation
            RowLanes.write (RowLanes.read image (start + row) count + product) image (start + row) count)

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

    override _.InverseLink values =
        let mutable top = -infinity
        let mutable total = 0.0

        for value in values do
            top <- max top value

        for output in 0 .. values.Length - 1 do
            values[output] <- exp (values[output] - top)
            total <- total + values[output]

        for output in 0 .. values.Length - 1 do
            values[output] <- values[output] / total

    [<MethodImpl(Lanes.Hot)>]
    override _.Means(classes, linear, means) =
        let rows = linear.Length / classes

        RowLanes.iter rows (fun row count ->
            let top = largest linear classes rows row count
            let mutable total = Vector<float>.Zero

            for output in 0 .. classes - 1 do
                let odds =
                    Elementary.expOfNegative (RowLanes.read linear (output * rows + row) count - top)

                RowLanes.write odds means (output * rows + row) count
                total <- total + odds

            for output in 0 .. classes - 1 do
                RowLanes.write
                    (RowLanes.read means (output * rows + row) count / total)
                    means
                    (output * rows + row)
                    count)

    /// w·(diag π − ππᵀ) for each row, where π holds its class probabilities.
    override _.Hessian fitted =
        let weights, rows = fitted.Weights, fitted.Weights.Length

        // An array for each class keeps them off the heap for large objects, which is slow to collect.
        let probabilities =
            Array.init (fitted.Means.Length / rows) (fun output -> Array.sub fitted.Means (output * rows) rows)

        let apply (change: float[]) (image: float[]) : unit =
            let average = Span(fitted.Scratch, 0, rows)
            average.Clear()

            for output in 0 .. probabilities.Length - 1 do
                Kernels.addProduct
                    (ReadOnlySpan probabilities[output])
                    (ReadOnlySpan(change, output * rows, rows))
                    average

            for output in 0 .. probabilities.Length - 1 do
                addClass weights probabilities[output] fitted.Scratch change image (output * rows)

        {
            Apply = Action<float[], float[]> apply
            Diagonal = None
        }

    /// Σₖ yₖ·ln(yₖ/πₖ), computed relative to the row's likeliest class, so that no digits are lost where that is near certain.
    [<MethodImpl(Lanes.Hot)>]
    override _.Loss fitted =
        let rows = fitted.Weights.Length
        let classes = fitted.Linear.Length / rows

        RowLanes.sumOver fitted.Weights (fun row count ->
            let top = largest fitted.Linear classes rows row count
            let mutable likeliest = Vector<float>.Zero
            let mutable others = Vector<float>.Zero
            let mutable divergence = Vector<float>.Zero

            for output in 0 .. classes - 1 do
                let cell = output * rows + row

                let target, mean =
                    RowLanes.read fitted.Targets cell count, RowLanes.read fitted.Means cell count

                divergence <-
                    divergence
                    + target * (top - RowLanes.read fitted.Linear cell count)
                    + Elementary.entropyTerm target

                others <- others + Vector.MinNative(likeliest, mean)
                likeliest <- Vector.MaxNative(likeliest, mean)

            divergence + Elementary.logOnePlus (others / likeliest))
