namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The design as a linear map from variables to linear predictors, and back. With K outputs, variable v is the
/// coefficient of slot v / K in output v % K.
[<Sealed>]
type internal Predictor(design: DesignMatrix, outputs: int) =
    let rows = design.Store.Rows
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
