namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// A variable that is to enter a class, with its negative gradient.
[<Struct>]
type internal Entrant =
    {
        Variable: int
        Class: Class
        Gradient: float
    }

/// A face is the set of points with one partition. On it, the objective is a quadratic in the free, high and low
/// coefficients (the *basis*) and in h. This holds the Cholesky factor UᵀU of its Hessian, with h last, and updates it
/// as variables change class. Each descent ends at the minimum on some face.
[<Sealed>]
type internal Face(hessian: IHessian, partition: Partition, coefficients: float[], factor: Cholesky) =
    /// cᵀHc may be the small remainder of large sums, so its ridge is relative to at least this share of its largest
    /// value.
    [<Literal>]
    let PastShare = 1e-3

    let classes = partition.Classes
    let signs = partition.Signs
    let basis = ResizeArray<int>()
    let support = Support()
    /// U⁻ᵀ times the objective's negative gradient on the face. Removing a column updates it, so each Newton step needs
    /// only one triangular solve.
    let mutable solved = Array.empty<float>
    let mutable step = Array.empty<float>

    /// Brings the factor up to the basis and the merged column, and clears `solved`.
    let refactor () : unit =
        let variables: ReadOnlySpan<int> =
            Span.op_Implicit (CollectionsMarshal.AsSpan basis)

        Factoring.extend factor hessian Factoring.Ridge variables

        if partition.Shared > 0 then
            let struct (image, square) = partition.Merged()
            let column = Array.zeroCreate<float>(basis.Count + 1)
            hessian.Read(image, variables, Span column)
            column[basis.Count] <- square
            let ridge = Factoring.Ridge * max square (PastShare * partition.LargestSquare)
            factor.Append([| column |], [| max Factoring.LeastRidge ridge |])

        if solved.Length <= basis.Count then
            solved <- Array.zeroCreate (2 * basis.Count + 1)
            step <- Array.zeroCreate solved.Length

        Array.Clear solved

    let reducedGradient (levels: TwoLevels) (variable: int) (gradient: float) : float =
        match classes[variable] with
        | Class.High -> gradient - float signs[variable] * levels.High
        | Class.Low -> gradient - float signs[variable] * levels.Low
        | _ -> gradient

    /// The share of the step at which a basic variable reaches a bound. It is negated if that bound is zero, and not h.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let ratioTest (place: int) (h: float) (sharedRate: float) : float =
        let variable = basis[place]
        let size = float signs[variable] * coefficients[variable]
        let rate = float signs[variable] * step[place]

        match classes[variable] with
        | Class.High when rate < sharedRate ->
            let share = Double.MaxNative(size - h, 0.0) / (sharedRate - rate)
            if partition.Shared > 0 then share else -share
        | Class.Low ->
            let toZero =
                if rate < 0.0 then
                    Double.MaxNative(size, 0.0) / -rate
                else
                    infinity

            let toShared =
                if rate > sharedRate then
                    Double.MaxNative(h - size, 0.0) / (rate - sharedRate)
                else
                    infinity

            if toZero < toShared then -toZero else toShared
        | _ -> infinity

    /// Takes a variable out of the basis: to zero, or into the shared class.
    let leaveBasis (place: int) (toZero: bool) : unit =
        let variable = basis[place]
        let sign = float signs[variable]

        if toZero then
            coefficients[variable] <- 0.0
        else
            factor.Merge(place, sign, basis.Count)

        partition.Assign(variable, (if toZero then Class.Zero else Class.Shared), sign)
        factor.Remove(place, solved)
        basis.RemoveAt place

    let clearShared () : unit =
        factor.RemoveLast()
        partition.ClearShared()

        for place = basis.Count - 1 downto 0 do
            if classes[basis[place]] = Class.Low then
                leaveBasis place true

    let sharedRate () : float =
        if partition.Shared > 0 then step[basis.Count] else 0.0

    /// Removes the entrants that Newton's step would move the wrong way. They are last in the factor, so this is cheap.
    let prune (first: int) : unit =
        let mutable before = Int32.MaxValue

        while basis.Count < before do
            before <- basis.Count
            factor.Backward(solved, step, first)
            let rate = sharedRate ()

            for place = before - 1 downto first do
                let share = ratioTest place partition.Magnitude rate

                if share = 0.0 then
                    leaveBasis place (Double.IsNegative share)

    /// Takes Newton steps, each as far as the first bound. A step that stops at a bound removes a column, so the loop
    /// ends.
    [<MethodImpl(Lanes.Hot)>]
    let descend () : unit =
        let mutable arrived = false

        while not arrived do
            factor.Backward(solved, step, 0)
            let h = partition.Magnitude
            let rate = sharedRate ()
            let mutable nearest = if h + rate < 0.0 then h / -rate else 1.0
            let mutable blocking = -1

            for place in 0 .. basis.Count - 1 do
                let share = ratioTest place h rate

                if abs share < abs nearest then
                    nearest <- share
                    blocking <- place

            let share = abs nearest
            partition.Magnitude <- max 0.0 (h + share * rate)

            for place in 0 .. basis.Count - 1 do
                coefficients[basis[place]] <- coefficients[basis[place]] + share * step[place]

            for place in 0 .. factor.Size - 1 do
                solved[place] <- (1.0 - share) * solved[place]

            if blocking >= 0 then
                leaveBasis blocking (Double.IsNegative nearest)
            elif share < 1.0 then
                clearShared ()
            else
                arrived <- true

    do
        for variable in 0 .. classes.Length - 1 do
            if classes[variable] <> Class.Zero && classes[variable] <> Class.Shared then
                basis.Add variable

        // The small coefficients go last, where they are cheapest to remove.
        let ranks =
            Array.init basis.Count (fun place ->
                if classes[basis[place]] = Class.Free then
                    -infinity
                else
                    -abs coefficients[basis[place]])

        ranks.AsSpan().Sort(CollectionsMarshal.AsSpan basis)
        factor.Clear()
        refactor ()

    member _.Size: int = basis.Count

    /// Descends from a point with this negative gradient.
    member _.Descend(levels: TwoLevels, gradient: float[]) : unit =
        for place in 0 .. basis.Count - 1 do
            solved[place] <- reducedGradient levels basis[place] gradient[basis[place]]

        if partition.Shared > 0 then
            solved[basis.Count] <- partition.SharedGradient gradient - partition.PenaltySlope levels

        factor.Forward(solved, 0)
        descend ()

    /// From the minimum on this face, changes the classes of some variables and descends. Returns how many of them were
    /// not removed at once.
    member _.Admit(levels: TwoLevels, entrants: Entrant[]) : int =
        let first = basis.Count

        if partition.Shared > 0 then
            factor.RemoveLast()

        let mutable sharedGradient = 0.0

        for entrant in entrants do
            let variable = entrant.Variable
            let wasShared = classes[variable] = Class.Shared

            let direction =
                if wasShared then
                    float signs[variable]
                else
                    entrant.Gradient

            partition.Assign(variable, entrant.Class, direction)

            if entrant.Class = Class.Shared then
                sharedGradient <- sharedGradient + abs entrant.Gradient
            else
                basis.Add variable

            // The objective's derivative in h was zero, so what remains is minus the part of the variable that leaves.
            if wasShared then
                coefficients[variable] <- direction * partition.Magnitude
                sharedGradient <- sharedGradient - direction * reducedGradient levels variable entrant.Gradient

        refactor ()

        for place in first .. basis.Count - 1 do
            solved[place] <- reducedGradient levels basis[place] entrants[place - first].Gradient

        let entersAsGroup = basis.Count = first

        solved[basis.Count] <-
            if entersAsGroup then
                sharedGradient - partition.PenaltySlope levels
            else
                sharedGradient

        factor.Forward(solved, first)
        prune first
        let kept = if entersAsGroup then 1 else basis.Count - first
        descend ()
        kept

    /// Writes the image from which the model's negative gradient at the present point is read.
    member _.Residual(linear: float[], residual: float[]) : unit =
        linear.CopyTo(residual, 0)
        support.Clear()

        for variable in basis do
            support.Add(variable, -coefficients[variable])

        hessian.AddImage(support.Variables, support.Values, residual)

        if partition.Shared > 0 then
            let struct (image, _) = partition.Merged()
            Kernels.addScaled -partition.Magnitude (ReadOnlySpan image) 0.0 (Span residual)
