namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The design as a linear map from variables to linear predictors, and back. With K outputs, variable v is the
/// coefficient of slot v / K in output v % K.
[<Sealed>]
type internal Predictor(design: DesignMatrix, outputs: int) =
    /// The doubles that a second-level cache holds with room to spare.
    [<Literal>]
    let CachedCells = 16_384

    let rows = design.Store.Rows
    let all = lazy (Array.init (design.Views.Length * outputs) id)
    let slots = Array.init outputs (fun _ -> Support())
    let mutable products = Array.empty<float>
    let taken = Array.zeroCreate<int> outputs

    /// Sorts variables, and their coefficients if any are given, into a list of slots for each output.
    [<MethodImpl(Lanes.Hot)>]
    let byOutput (variables: ReadOnlySpan<int>) (coefficients: ReadOnlySpan<float>) : unit =
        for output in slots do
            output.Clear()

        for i in 0 .. variables.Length - 1 do
            let slot = variables[i] / outputs
            slots[variables[i] - slot * outputs].Add(slot, (if coefficients.IsEmpty then 0.0 else coefficients[i]))

    /// All entries of Xᵀ·vector. A block of dense columns stays in the cache while it meets every output.
    [<MethodImpl(Lanes.Hot)>]
    let correlateAll (vector: float[]) (destination: Span<float>) : unit =
        let picked, count = all.Value, design.Views.Length
        let block = max 4 (CachedCells / rows / 4 * 4)
        let own = Array.zeroCreate<float> block

        for start in 0..block .. count - 1 do
            let length = min block (count - start)

            for output in 0 .. outputs - 1 do
                design.Store.Dots(
                    design.Views,
                    ReadOnlySpan(picked, start, length),
                    ReadOnlySpan(vector, output * rows, rows),
                    Span(own, 0, length)
                )

                for i in 0 .. length - 1 do
                    destination[(start + i) * outputs + output] <- own[i]

    member _.Design: DesignMatrix = design
    member _.Variables: int = design.Views.Length * outputs
    member _.Length: int = rows * outputs
    member _.Outputs: int = outputs

    /// linear += X·coefficients.
    member _.Add(variables: ReadOnlySpan<int>, coefficients: ReadOnlySpan<float>, linear: float[]) : unit =
        if outputs = 1 then
            DesignMatrix.add design variables coefficients (Span linear)
        else
            byOutput variables coefficients

            for output in 0 .. outputs - 1 do
                DesignMatrix.add design slots[output].Variables slots[output].Values (Span(linear, output * rows, rows))

    /// Some entries of Xᵀ·vector.
    [<MethodImpl(Lanes.Hot)>]
    member _.Correlate(vector: float[], variables: ReadOnlySpan<int>, destination: Span<float>) : unit =
        if outputs = 1 then
            DesignMatrix.dots design variables (ReadOnlySpan(vector, 0, rows)) destination
        elif
            not design.Store.IsCompact
            && design.Threads = 1
            && variables.SequenceEqual(ReadOnlySpan all.Value)
        then
            correlateAll vector destination
        else
            byOutput variables ReadOnlySpan.Empty

            if products.Length < variables.Length then
                products <- Array.zeroCreate (2 * variables.Length)

            let mutable start = 0

            for output in 0 .. outputs - 1 do
                DesignMatrix.dots
                    design
                    slots[output].Variables
                    (ReadOnlySpan(vector, output * rows, rows))
                    (products.AsSpan start)

                taken[output] <- start
                start <- start + slots[output].Count

            for i in 0 .. variables.Length - 1 do
                let output = variables[i] % outputs
                destination[i] <- products[taken[output]]
                taken[output] <- taken[output] + 1
