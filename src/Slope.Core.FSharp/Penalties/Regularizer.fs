namespace Slope.Core.Penalties

open System

/// The penalty at λ = 1, as a solver sees it. It applies to the first `penalized` variables of a vector, and the others
/// are free. The sorted-L1 norm ranks *units*. A unit is one variable, or with `groupStarts` a group of consecutive
/// variables, which is ranked by its Euclidean norm (group SLOPE).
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

    /// The index of a unit's first variable. One past the last unit, it is the number of penalized variables.
    member _.Start(index: int) : int =
        match groupStarts with
        | Some starts -> starts[index]
        | None -> index

    /// The indices of the variables of some units, followed by those of the free variables in a vector of this length.
    member this.VariablesOf(kept: int[], length: int) : int[] =
        let variables = ResizeArray<int>(kept.Length + length - penalized)

        for index in kept do
            for variable in this.Start index .. this.Start(index + 1) - 1 do
                variables.Add variable

        for variable in penalized .. length - 1 do
            variables.Add variable

        variables.ToArray()

    /// The values that the norm ranks by magnitude: each variable, or each group's Euclidean norm. Under the
    /// non-negativity constraint, only positive parts count.
    member _.Sizes(values: float[]) : ReadOnlySpan<float> =
        match groupStarts with
        | None when not nonNegative -> ReadOnlySpan(values, 0, penalized)
        | None -> ReadOnlySpan(Array.init penalized (fun index -> max 0.0 values[index]))
        | Some starts ->
            let lengths = GC.AllocateUninitializedArray<float> units

            for group in 0 .. units - 1 do
                let mutable squares = 0.0

                for index in starts[group] .. starts[group + 1] - 1 do
                    let value = if nonNegative then max 0.0 values[index] else values[index]
                    squares <- squares + value * value

                lengths[group] <- sqrt squares

            ReadOnlySpan lengths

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

    /// The penalty of the subproblem in which only these units may be nonzero, with their variables renumbered from 0.
    member this.Restrict(kept: int[]) : Regularizer =
        let starts =
            kept
            |> Array.scan (fun start index -> start + this.Start(index + 1) - this.Start index) 0

        let first =
            match weights with
            | Sequence sequence -> Sequence(Array.truncate (max 1 kept.Length) sequence)
            | Two _ -> weights

        Regularizer(first, Array.last starts, groupStarts |> Option.map (fun _ -> starts), nonNegative)
