namespace Slope.Core.Penalties

open System

/// A penalty of strength 1 on the first variables of a vector; the others are free. The sorted-L1 norm ranks
/// *units*: single variables, or runs of them by their Euclidean length when `groupStarts` marks the runs off.
[<Sealed>]
type internal Regularizer(weights: Weights, penalized: int, groupStarts: int[] option, nonNegative: bool) =
    let units =
        match groupStarts with
        | Some starts -> starts.Length - 1
        | None -> penalized

    let proxUnits (strength: float) (values: Span<float>) : unit =
        SortedL1.prox weights strength (Span.op_Implicit values) values

    member _.Weights: Weights = weights
    member _.Penalized: int = penalized
    member _.Units: int = units
    member _.IsGrouped: bool = groupStarts.IsSome
    member _.NonNegative: bool = nonNegative

    /// The first variable of a unit; of the unit after the last, the number of penalized variables.
    member _.Start(index: int) : int =
        match groupStarts with
        | Some starts -> starts[index]
        | None -> index

    /// The variables of some units, and then the free ones of a vector of this length.
    member this.VariablesOf(kept: int[], length: int) : int[] =
        let variables = ResizeArray<int>(kept.Length + length - penalized)

        for index in kept do
            for variable in this.Start index .. this.Start(index + 1) - 1 do
                variables.Add variable

        for variable in penalized .. length - 1 do
            variables.Add variable

        variables.ToArray()

    /// One number for each unit, whose magnitude is its size. Under the sign constraint only positive parts count.
    member _.Sizes(values: float[]) : ReadOnlySpan<float> =
        let allowed (index: int) : float =
            if nonNegative then max 0.0 values[index] else values[index]

        match groupStarts with
        | None when not nonNegative -> ReadOnlySpan(values, 0, penalized)
        | None -> ReadOnlySpan(Array.init penalized allowed)
        | Some starts ->
            let length (group: int) : float =
                let mutable squares = 0.0

                for index in starts[group] .. starts[group + 1] - 1 do
                    squares <- squares + allowed index * allowed index

                sqrt squares

            ReadOnlySpan(Array.init units length)

    member this.Value(coefficients: float[]) : float =
        SortedL1.norm weights (this.Sizes coefficients)

    /// max(least, the dual norm).
    member this.Dual(least: float, gradient: float[]) : float =
        SortedL1.dualNorm weights least (this.Sizes gradient)

    /// Applies the proximal operator of strength × the penalty, in place.
    member this.Prox(strength: float, values: float[]) : unit =
        if nonNegative then
            for index in 0 .. penalized - 1 do
                values[index] <- max 0.0 values[index]

        match groupStarts with
        | None -> proxUnits strength (Span(values, 0, penalized))
        | Some starts ->
            let lengths = this.Sizes(values).ToArray()
            let shrunk = Array.copy lengths
            proxUnits strength (Span shrunk)

            for group in 0 .. units - 1 do
                for index in starts[group] .. starts[group + 1] - 1 do
                    values[index] <-
                        if shrunk[group] > 0.0 then
                            values[index] / lengths[group] * shrunk[group]
                        else
                            0.0

    /// The penalty on some of the units, laid end to end, when all others are zero.
    member this.Restrict(kept: int[]) : Regularizer =
        let starts =
            kept
            |> Array.scan (fun start index -> start + this.Start(index + 1) - this.Start index) 0

        let first =
            match weights with
            | Sequence sequence -> Sequence(Array.truncate (max 1 kept.Length) sequence)
            | Two _ -> weights

        Regularizer(first, Array.last starts, groupStarts |> Option.map (fun _ -> starts), nonNegative)
