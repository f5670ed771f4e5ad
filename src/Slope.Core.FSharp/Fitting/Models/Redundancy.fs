namespace Slope.Core

open System

/// The columns that carry nothing of their own.
type Redundancy =
    {
        /// The columns that do not vary, whose coefficients are 0.
        Constant: int[]
        /// Sets of columns that are equal but for a shift, a scale or a sign. How a fit splits a coefficient between
        /// such copies may not be unique.
        Duplicates: int[][]
    }

/// Finds redundant columns.
[<RequireQualifiedAccess>]
module Redundancy =
    /// Fingerprints of standardized columns are of size 1, and those of copies agree to rounding.
    [<Literal>]
    let private Agreement = 1e-11

    /// The runs of two or more slots whose fingerprints agree.
    let private runs (fingerprints: float[]) (slots: int[]) : int[][] =
        let keys = slots |> Array.map (fun slot -> abs fingerprints[slot])
        let order = Array.copy slots
        Array.Sort(keys, order)
        let found = ResizeArray<int[]>()
        let mutable start = 0

        for next in 1 .. keys.Length do
            if next = keys.Length || keys[next] - keys[next - 1] > Agreement then
                if next - start > 1 then
                    found.Add order[start .. next - 1]

                start <- next

        found.ToArray()

    /// Compares the columns by their products with two random vectors.
    let find (settings: FitSettings) (data: Data) : Result<Redundancy, SlopeError> =
        FitChecks.check settings data
        |> Result.map (fun () ->
            let used = Design.create { settings with Groups = None } false data

            let design =
                if settings.Standardize then
                    used
                else
                    Design.create
                        { settings with
                            Groups = None
                            Standardize = true
                        }
                        false
                        data

            let slots = Array.init design.Views.Length id

            let fingerprints (stream: int) : float[] =
                let random = SeededRandom.stream 0 stream

                let probe =
                    design.Weights
                    |> Array.map (fun weight -> sqrt weight * (random.NextDouble() - 0.5))

                let products = Array.zeroCreate<float> slots.Length
                design.Store.Dots(design.Views, ReadOnlySpan slots, ReadOnlySpan probe, Span products)
                products

            let isConstant = Array.create data.X.Columns true
            used.Views |> Array.iter (fun view -> isConstant[view.Column] <- false)

            {
                Constant = Array.init isConstant.Length id |> Array.filter (Array.get isConstant)
                Duplicates =
                    runs (fingerprints 0) slots
                    |> Array.collect (runs (fingerprints 1))
                    |> Array.map (Array.map (fun slot -> design.Views[slot].Column) >> Array.sort)
                    |> Array.sortBy Array.head
            })
