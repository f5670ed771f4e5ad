namespace Slope.Core.Solvers

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Numerics.Lanes
open Slope.Core.Penalties

/// The updates of coordinate descent for two levels. With d = λ₁ − λ₂, the penalty is the minimum over h ≥ 0 of
///     k·d·h + Σ λ₂·|bⱼ| + d·(|bⱼ| − h)₊,
/// which is separable at a fixed h. So each coefficient has a closed form, the paper's limiting scalar function. One
/// more update changes h together with the shared coefficients. A point that none of these updates improves is optimal.
///
/// `copies` says how many penalized coefficients each variable stands for, which is 0 for a free one. `ridge` is added to
/// the diagonal of the model's Hessian.
[<Sealed>]
type internal CoordinateUpdates
    (
        model: SinglePrecisionModel,
        levels: TwoLevels,
        nonNegative: bool,
        counts: float[],
        diagonal: float[],
        values: float[],
        magnitude: float
    ) =
    /// Every vector is padded to whole SIMD vectors, with free variables that never move.
    let count = (values.Length + width () - 1) / width () * width ()

    let padded (vector: float[]) : float[] =
        Array.append vector (Array.zeroCreate (count - vector.Length))

    let copies, ridge = padded counts, padded diagonal

    /// The variables, and then h.
    let point = Array.append (padded values) [| magnitude |]

    /// A variable's negative gradient is this, less ridge·point and the product with the model's image.
    let pulls =
        padded (Vectors.plus 1.0 (Vectors.times diagonal values) model.BaseGradient)

    let curvatures =
        Array.init values.Length (fun place -> model.Curvature place + diagonal[place])

    let high, low = levels.High, levels.Low
    let levelGap = high - low
    let lastGradients = padded model.BaseGradient

    /// The sign of each variable in the merged column of the shared class, and that column's image.
    let signs = Array.zeroCreate<float> count
    let merged = SinglePrecisionImage model.Image.Rows.Length

    /// The variables that sweeps visit, in order. The others are zero or shared, and met their conditions when last checked.
    let visited, resting = Array.zeroCreate<int> count, Array.zeroCreate<int> count
    let mutable visits = 0
    let mutable products = 0

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let sizeOf (value: float) : float =
        if nonNegative then value else abs value

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let at (vector: float[]) (place: int) : Vector<float> = load (ReadOnlySpan vector) place

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let isResting (h: float) (place: int) : bool =
        (point[place] = 0.0 || abs point[place] = h) && copies[place] > 0.0

    /// The best value of a variable with this negative gradient, while the others and h stay.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let update (h: float) (place: int) (gradient: float) : float =
        let step = 1.0 / curvatures[place]
        let threshold = step * copies[place]
        let target = point[place] + step * gradient
        let size = sizeOf target

        let shrunk =
            Double.MaxNative(size - threshold * high, Double.MinNative(size - threshold * low, h))

        if threshold = 0.0 then target
        elif shrunk > 0.0 then Double.CopySign(shrunk, target)
        else 0.0

    /// Whether the zeros with |g| > λ₂ lower the objective by entering together, while h = 0.
    let groupMayEnter () : bool =
        let mutable excess = -(float levels.Top) * levelGap

        for place in 0 .. count - 1 do
            if copies[place] > 0.0 then
                excess <-
                    excess
                    + (if point[place] <> 0.0 then
                           copies[place] * levelGap
                       else
                           max 0.0 (sizeOf lastGradients[place] - copies[place] * low))

        excess > 0.0

    /// Brings the merged column up to the shared class, which at h = 0 is the zeros with |g| > λ₂.
    [<MethodImpl(Hot)>]
    let regroup () : unit =
        let h = point[count]

        for block in 0 .. count / width () - 1 do
            let first = block * width ()
            let value, gradient, times = at point first, at lastGradients first, at copies first

            let pushes =
                if h > 0.0 then
                    Vector<int64>.AllBitsSet
                else
                    Vector.GreaterThan((if nonNegative then gradient else Vector.Abs gradient), times * low)

            let isShared =
                Vector.Equals(Vector.Abs value, Vector h)
                &&& Vector.GreaterThan(times, Vector<float>.Zero)
                &&& pushes

            let wanted =
                where isShared (Vector.CopySign(Vector<float>.One, (if h > 0.0 then value else gradient)))

            if not (Vector.EqualsAll(wanted, at signs first)) then
                for place in first .. first + width () - 1 do
                    if wanted[place - first] <> signs[place] then
                        model.Add(place, wanted[place - first] - signs[place], merged)
                        signs[place] <- wanted[place - first]
                        products <- products + 1

    /// Minimizes over h, which carries the shared coefficients along. True if it stopped at another magnitude.
    [<MethodImpl(Hot)>]
    let moveShared () : bool =
        let h = point[count]

        if h > 0.0 || (levelGap > 0.0 && groupMayEnter ()) then
            regroup ()
            let mutable shared = Vector<float>.Zero
            let mutable highs = Vector<float>.Zero
            let mutable aligned = Vector<float>.Zero
            let mutable ridges = Vector<float>.Zero

            for block in 0 .. count / width () - 1 do
                let first = block * width ()
                let sign = at signs first
                shared <- shared + Vector.Abs sign * at copies first

                highs <-
                    highs
                    + where (Vector.GreaterThan(Vector.Abs(at point first), Vector h)) (at copies first)

                aligned <- aligned + sign * at pulls first
                ridges <- ridges + Vector.Abs sign * at ridge first

            let curvature =
                if Vector.Sum shared > 0.0 then
                    model.Product(merged, merged) + Vector.Sum ridges
                else
                    0.0

            if curvature > 0.0 then
                let lossSlope =
                    Vector.Sum aligned - h * Vector.Sum ridges - model.Product(merged, model.Image)

                let penaltySlope =
                    Vector.Sum shared * low + (float levels.Top - Vector.Sum highs) * levelGap

                let struct (next, isAtBreakpoint) =
                    SharedStep.search levelGap copies point (lossSlope - penaltySlope) curvature

                model.Image.Add(next - h, merged)
                point[count] <- next

                for block in 0 .. count / width () - 1 do
                    let first = block * width ()
                    let isOwn = Vector.Equals(at signs first, Vector<float>.Zero)
                    // Adding 0 turns −0 into 0.
                    let moved = at signs first * next + Vector<float>.Zero
                    store (Vector.ConditionalSelect(isOwn, at point first, moved)) (Span point) first

                isAtBreakpoint
            else
                // No shared coefficient can move, so h goes to the k-th largest magnitude, where the bound is tight.
                let sizes = ResizeArray<float> count

                for place in 0 .. count - 1 do
                    for _ in 1 .. int copies[place] do
                        sizes.Add point[place]

                point[count] <- Selection.largestMagnitudeAt levels.Top (ReadOnlySpan(sizes.ToArray()))
                false
        else
            false

    /// Clips a proposal so that no variable changes its class. `onCut` gets each variable that it changes, and by how much.
    /// Returns the change of the objective from the present point, but for the terms in the model's image.
    [<MethodImpl(Hot)>]
    let clip (proposal: float[]) (onCut: Action<int, float>) : float =
        let h = point[count]
        let next = if h > 0.0 then max 0.0 proposal[count] else 0.0
        let mutable changes = Vector<float>.Zero
        proposal[count] <- next

        for block in 0 .. count / width () - 1 do
            let first = block * width ()
            let value, wanted, times = at point first, at proposal first, at copies first
            let size, direction = Vector.Abs value, Vector.CopySign(Vector<float>.One, value)
            let isHigh = Vector.GreaterThan(size, Vector h)
            let least = where (Vector.GreaterThanOrEqual(size, Vector h)) (Vector next)
            let most = Vector.ConditionalSelect(isHigh, Vector infinity, Vector next)

            let allowed =
                Vector.MinNative(Vector.MaxNative(direction * wanted, least), most)
                |> where (Vector.GreaterThan(size, Vector<float>.Zero))

            let signed =
                where (Vector.GreaterThan(allowed, Vector<float>.Zero)) (direction * allowed)

            let cut =
                Vector.ConditionalSelect(Vector.Equals(times, Vector<float>.Zero), wanted, signed)

            let growth, step = allowed - size, cut - value

            let penalty =
                times * (low * growth + levelGap * where isHigh (growth - Vector(next - h)))

            changes <-
                changes + penalty
                - (at pulls first - at ridge first * (value + 0.5 * step)) * step

            if not (Vector.EqualsAll(cut, wanted)) then
                for place in first .. first + width () - 1 do
                    if cut[place - first] <> proposal[place] then
                        onCut.Invoke(place, cut[place - first] - proposal[place])
                        proposal[place] <- cut[place - first]

        float levels.Top * levelGap * (next - h) + Vector.Sum changes

    let acceptIfLower (proposal: float[]) (change: float) (move: SinglePrecisionImage) : unit =
        if change + model.Product(move, model.Image) + 0.5 * model.Product(move, move) < 0.0 then
            model.Image.Add(1.0, move)
            proposal.CopyTo(point, 0)

    member _.Point: float[] = point

    /// Each variable's negative gradient when it was last visited.
    member _.LastGradients: float[] = lastGradients

    /// The products with a column so far.
    member _.Products: int = products

    /// Checks the zero and shared variables, and chooses those to visit: all that are neither, and all that would move.
    [<MethodImpl(Hot)>]
    member _.Price() : unit =
        let h = point[count]
        let mutable rests = 0

        for place in 0 .. curvatures.Length - 1 do
            resting[rests] <- place
            rests <- rests + (if isResting h place then 1 else 0)

        model.Products(resting, rests, lastGradients)
        products <- products + rests
        visits <- 0

        for place in 0 .. curvatures.Length - 1 do
            let rests = isResting h place

            if rests then
                lastGradients[place] <- pulls[place] - ridge[place] * point[place] - lastGradients[place]

            if
                curvatures[place] > 0.0
                && not (rests && update h place lastGradients[place] = point[place])
            then
                visited[visits] <- place
                visits <- visits + 1

    /// Minimizes over each chosen variable in turn. Returns Σ Hⱼⱼ·changeⱼ².
    [<MethodImpl(Hot)>]
    member _.Sweep() : float =
        let h = point[count]
        let places = ReadOnlySpan(visited, 0, visits)
        let mutable progress = 0.0

        for visit in 0 .. places.Length - 1 do
            let place = places[visit]
            let value = point[place]
            let pull = pulls[place] - ridge[place] * value

            let gradient =
                pull - model.Product(place, places[min (visit + 1) (places.Length - 1)])

            let next = update h place gradient
            lastGradients[place] <- gradient

            if next <> value then
                model.Move(place, next - value)
                point[place] <- next
                progress <- progress + curvatures[place] * (next - value) * (next - value)

        products <- products + visits
        progress

    /// Minimizes over h. A variable at whose magnitude it stops joins the shared class, and then h moves once more. A sweep
    /// in between could move that variable off by a rounding error, and h would stop there for ever.
    member _.MoveShared() : unit =
        if moveShared () then
            moveShared () |> ignore

    /// Moves to a proposed point if that lowers the objective. The proposal is first clipped so that no variable
    /// changes its class, and `move`, the image of the way there, is corrected to match.
    member _.AcceptIfLower(proposal: float[], move: SinglePrecisionImage) : unit =
        let correct (place: int) (amount: float) : unit =
            model.Add(place, amount, move)
            products <- products + 1

        acceptIfLower proposal (clip proposal (Action<int, float> correct)) move

    /// The same for some values of the variables and of h, whose image is not known.
    [<MethodImpl(Hot)>]
    member _.AcceptIfLower(guess: float[], guessedMagnitude: float) : unit =
        let proposal = Array.append (padded guess) [| guessedMagnitude |]
        let change = clip proposal (Action<int, float>(fun _ _ -> ()))
        let move = SinglePrecisionImage merged.Rows.Length

        if point[count] > 0.0 then
            regroup ()
            move.Add(proposal[count] - point[count], merged)

        for place in 0 .. guess.Length - 1 do
            if signs[place] = 0.0 && proposal[place] <> point[place] then
                model.Add(place, proposal[place] - point[place], move)
                products <- products + 1

        acceptIfLower proposal change move
