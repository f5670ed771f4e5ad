namespace Slope.Core.Losses

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Scaling

/// The design as a linear map from variables to linear predictors, and back. With K outputs, variable v is the
/// coefficient of slot v / K in output v % K.
[<Sealed>]
type internal Predictor(design: DesignMatrix, outputs: int) =
    /// For fewer vectors, copying the columns into a block takes longer than it saves.
    [<Literal>]
    let LeastBlocked = 4

    let rows = design.Store.Rows
    let slots = Array.init outputs (fun _ -> Support())
    let mutable products = Array.empty<float>
    let taken = Array.zeroCreate<int> outputs

    let slotOf (variable: int) : int = int (uint32 variable / uint32 outputs)

    /// Sorts variables, and their coefficients if any are given, into a list of slots for each output.
    [<MethodImpl(Lanes.Hot)>]
    let byOutput (variables: ReadOnlySpan<int>) (coefficients: ReadOnlySpan<float>) : unit =
        for output in slots do
            output.Clear()

        for i in 0 .. variables.Length - 1 do
            let slot = slotOf variables[i]
            slots[variables[i] - slot * outputs].Add(slot, (if coefficients.IsEmpty then 0.0 else coefficients[i]))

    /// Some entries of Xᵀ·vector, exactly or in low precision. Returns a bound on their errors.
    [<MethodImpl(Lanes.Hot)>]
    let correlate (isExact: bool) (vector: float[]) (variables: ReadOnlySpan<int>) (destination: Span<float>) : float =
        if outputs = 1 then
            DesignMatrix.products isExact design variables (ReadOnlySpan(vector, 0, rows)) destination
        else
            byOutput variables ReadOnlySpan.Empty

            if products.Length < variables.Length then
                products <- Array.zeroCreate (2 * variables.Length)

            let mutable start = 0
            let mutable error = 0.0

            for output in 0 .. outputs - 1 do
                let own = ReadOnlySpan(vector, output * rows, rows)

                error <-
                    max error (DesignMatrix.products isExact design slots[output].Variables own (products.AsSpan start))

                taken[output] <- start
                start <- start + slots[output].Count

            for i in 0 .. variables.Length - 1 do
                let output = variables[i] - slotOf variables[i] * outputs
                destination[i] <- products[taken[output]]
                taken[output] <- taken[output] + 1

            error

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
    member _.Correlate(vector: float[], variables: ReadOnlySpan<int>, destination: Span<float>) : unit =
        correlate true vector variables destination |> ignore

    /// The same in low precision, where that is faster. Returns a bound on the error of any entry.
    member _.Estimate(vector: float[], variables: ReadOnlySpan<int>, destination: Span<float>) : float =
        correlate false vector variables destination

    /// The same entries, exactly, for each of several vectors.
    member this.CorrelateEach(vectors: float[][], variables: ReadOnlySpan<int>, destinations: float[][]) : unit =
        if vectors.Length < LeastBlocked || 2.0 * design.Store.StoredPerColumn < float rows then
            for k in 0 .. vectors.Length - 1 do
                this.Correlate(vectors[k], variables, Span destinations[k])
        else
            for output in 0 .. outputs - 1 do
                let places = ResizeArray<int> variables.Length

                for place in 0 .. variables.Length - 1 do
                    if variables[place] % outputs = output then
                        places.Add place

                let own = Array.zeroCreate<int> places.Count

                for i in 0 .. own.Length - 1 do
                    own[i] <- slotOf variables[places[i]]

                BlockProducts.compute design own vectors (output * rows) (places.ToArray()) destinations
