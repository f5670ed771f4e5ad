namespace Slope.Core

open System
open System.Runtime.CompilerServices

/// The design as a linear map from variables to linear predictors, and back. With K outputs, variable v is the
/// coefficient of slot v / K in output v % K.
[<Sealed>]
type internal Predictor(design: Design, outputs: int) =
    let rows = design.Store.Rows
    let slots = Array.init outputs (fun _ -> Support())
    let mutable products = Array.empty<float>
    let taken = Array.zeroCreate<int> outputs

    /// Sorts variables into their outputs, with any coefficients.
    [<MethodImpl(Lanes.Hot)>]
    let deal (variables: ReadOnlySpan<int>) (coefficients: ReadOnlySpan<float>) : unit =
        for output in slots do
            output.Clear()

        for i in 0 .. variables.Length - 1 do
            let slot = variables[i] / outputs
            slots[variables[i] - slot * outputs].Add(slot, (if coefficients.IsEmpty then 0.0 else coefficients[i]))

    member _.Variables: int = design.Views.Length * outputs
    member _.Length: int = rows * outputs
    member _.Outputs: int = outputs
    member _.IsCentred: bool = design.IsCentred
    member _.Cost: float = design.Store.Cost

    /// The columns of some variables, packed for each output, if the matrix offers that.
    member _.Pack(variables: int[]) : IPacked[] option =
        let places = Array.init outputs (fun _ -> ResizeArray<int>())

        for place in 0 .. variables.Length - 1 do
            places[variables[place] % outputs].Add place

        let pack (own: ResizeArray<int>) : IPacked option =
            let own = own.ToArray()
            design.Store.Pack(own |> Array.map (fun place -> design.Views[variables[place] / outputs]), own)

        match Array.choose pack places with
        | [||] -> None
        | packed -> Some packed

    /// linear += X·coefficients.
    member _.Add(variables: ReadOnlySpan<int>, coefficients: ReadOnlySpan<float>, linear: float[]) : unit =
        if outputs = 1 then
            design.Store.Add(design.Views, variables, coefficients, Span linear)
        else
            deal variables coefficients

            for output in 0 .. outputs - 1 do
                design.Store.Add(
                    design.Views,
                    slots[output].Variables,
                    slots[output].Values,
                    Span(linear, output * rows, rows)
                )

    /// Some entries of Xᵀ·vector.
    [<MethodImpl(Lanes.Hot)>]
    member _.Correlate(vector: float[], variables: ReadOnlySpan<int>, destination: Span<float>) : unit =
        if outputs = 1 then
            design.Store.Dots(design.Views, variables, ReadOnlySpan vector, destination)
        else
            deal variables ReadOnlySpan.Empty

            if products.Length < variables.Length then
                products <- Array.zeroCreate (2 * variables.Length)

            let mutable start = 0

            for output in 0 .. outputs - 1 do
                design.Store.Dots(
                    design.Views,
                    slots[output].Variables,
                    ReadOnlySpan(vector, output * rows, rows),
                    products.AsSpan start
                )

                taken[output] <- start
                start <- start + slots[output].Count

            for i in 0 .. variables.Length - 1 do
                let output = variables[i] % outputs
                destination[i] <- products[taken[output]]
                taken[output] <- taken[output] + 1
