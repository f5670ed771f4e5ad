namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// The classes of the 2-level optimality conditions. They compare a coefficient with h, the k-th largest magnitude.
type internal Class =
    | Zero = 0uy
    /// 0 < |b| < h, where the penalty has the slope λ₂.
    | Low = 1uy
    /// |b| = h > 0.
    | Shared = 2uy
    /// |b| > h, where the penalty has the slope λ₁.
    | High = 3uy
    /// Not penalized.
    | Free = 4uy

/// The class and the sign of each variable. The shared coefficients move together, so they act as one variable h, whose
/// *merged column* c is the signed sum of theirs. While there are any, fewer than k variables are high, and at least k
/// are high or shared.
[<Sealed>]
type internal Partition(hessian: IHessian, penalized: int, top: int, coefficients: float[]) =
    let classes = Array.zeroCreate<Class> coefficients.Length
    let signs = Array.zeroCreate<sbyte> coefficients.Length
    let image = Array.zeroCreate<float> hessian.ImageLength
    /// The change m to the merged column that its image does not include yet.
    let moved = Support()
    let mutable products = Array.zeroCreate<float> 1
    let mutable highs = 0
    let mutable shared = 0
    let mutable square = 0.0
    let mutable largestSquare = 0.0

    let mutable magnitude =
        if top <= penalized then
            Selection.largestMagnitudeAt top (ReadOnlySpan(coefficients, 0, penalized))
        else
            0.0

    let movedProduct () : float =
        if products.Length < moved.Count then
            products <- Array.zeroCreate (2 * moved.Count)

        hessian.Read(image, moved.Variables, Span products)
        Kernels.dot moved.Values (ReadOnlySpan products)

    let assign (variable: int) (kind: Class) (direction: float) : unit =
        if classes[variable] = Class.High then
            highs <- highs - 1

        if classes[variable] = Class.Shared then
            shared <- shared - 1
            moved.Add(variable, -(float signs[variable]))

        classes[variable] <- kind
        signs[variable] <- if direction < 0.0 then -1y else 1y

        if kind = Class.High then
            highs <- highs + 1

        if kind = Class.Shared then
            shared <- shared + 1
            moved.Add(variable, float signs[variable])

    do
        Array.fill classes penalized (classes.Length - penalized) Class.Free

        for variable in 0 .. penalized - 1 do
            let size = abs coefficients[variable]

            if size > 0.0 then
                let kind =
                    if size > magnitude then Class.High
                    elif size < magnitude then Class.Low
                    else Class.Shared

                assign variable kind coefficients[variable]

    member _.Classes: Class[] = classes
    member _.Signs: sbyte[] = signs
    member _.Highs: int = highs
    member _.Shared: int = shared

    /// h, which is 0 while the shared class is empty.
    member _.Magnitude
        with get (): float = magnitude
        and set (value: float) = magnitude <- value

    /// Gives a variable a class, and the sign of `direction`.
    member _.Assign(variable: int, kind: Class, direction: float) : unit = assign variable kind direction

    /// The image of the merged column c, and cᵀHc. Both are updated for the change m since the last call, by (c +
    /// m)ᵀH(c + m) = cᵀHc + mᵀHc + mᵀH(c + m).
    member _.Merged() : struct (float[] * float) =
        if moved.Count > 0 then
            let before = movedProduct ()
            hessian.AddImage(moved.Variables, moved.Values, image)
            square <- square + before + movedProduct ()
            largestSquare <- max largestSquare square
            moved.Clear()

        struct (image, square)

    /// The largest value that cᵀHc has had, which bounds its rounding error.
    member _.LargestSquare: float = largestSquare

    /// The penalty's derivative in h: (k − #high)·(λ₁ − λ₂) + #shared·λ₂.
    member _.PenaltySlope(levels: TwoLevels) : float =
        float (top - highs) * (levels.High - levels.Low) + float shared * levels.Low

    /// Empties the shared class, when h has reached 0.
    member _.ClearShared() : unit =
        for variable in 0 .. penalized - 1 do
            if classes[variable] = Class.Shared then
                classes[variable] <- Class.Zero
                coefficients[variable] <- 0.0

        moved.Clear()
        Array.Clear image
        shared <- 0
        magnitude <- 0.0
        square <- 0.0
        largestSquare <- 0.0

    /// The loss's negative derivative in h: Σ sign·g over the shared class.
    [<MethodImpl(Lanes.Hot)>]
    member _.SharedGradient(gradient: float[]) : float =
        let mutable sum = 0.0

        for variable in 0 .. penalized - 1 do
            if classes[variable] = Class.Shared then
                sum <- sum + float signs[variable] * gradient[variable]

        sum

    /// Reads h from the coefficients, which the outer loop may have moved without changing any class.
    member _.ReadShared() : unit =
        if shared > 0 then
            magnitude <- abs coefficients[Array.IndexOf(classes, Class.Shared)]

    /// Writes ±h into the shared coefficients, which are not kept up to date in between.
    [<MethodImpl(Lanes.Hot)>]
    member _.WriteShared() : unit =
        for variable in 0 .. penalized - 1 do
            if classes[variable] = Class.Shared then
                coefficients[variable] <- float signs[variable] * magnitude
