namespace Slope.Core.Solvers

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties

/// The updates of coordinate descent for two levels. With d = λ₁ − λ₂, the penalty is the minimum over h ≥ 0 of
///     k·d·h + Σ λ₂·|bⱼ| + d·(|bⱼ| − h)₊,
/// which is separable at a fixed h. So each coefficient has a closed form, the paper's limiting scalar function. One
/// more update changes h together with the shared coefficients. A point that none of these updates improves is optimal.
///
/// `point` holds the variables and then h. `copies` says how many penalized coefficients each variable stands for,
/// which is 0 for a free one. `ridge` is added to the diagonal of the model's Hessian.
[<Sealed>]
type internal CoordinateUpdates
    (model: SinglePrecisionModel, levels: TwoLevels, nonNegative: bool, copies: float[], ridge: float[], point: float[])
    =
    let start = Array.copy point
    let count = copies.Length
    let free = copies |> Array.map ((=) 0.0)
    let high, low = levels.High, levels.Low
    let levelGap = high - low
    let lastGradients = Array.copy model.BaseGradient

    /// The sign of each variable in the merged column of the shared class, and that column's image.
    let signs = Array.zeroCreate<sbyte> count
    let merged = SinglePrecisionImage model.Image.Rows.Length
    let visited = Array.zeroCreate<int> count
    let mutable products = 0

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let sizeOf (value: float) : float =
        if nonNegative then value else abs value

    /// How much the ridge has lowered a variable's negative gradient since the start.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let ridgeChange (place: int) : float =
        ridge[place] * (point[place] - start[place])

    /// Whether the zeros with |g| > λ₂ lower the objective by entering together, while h = 0.
    let groupMayEnter () : bool =
        let mutable excess = -(float levels.Top) * levelGap

        for place in 0 .. count - 1 do
            if not free[place] then
                excess <-
                    excess
                    + (if point[place] <> 0.0 then
                           copies[place] * levelGap
                       else
                           max 0.0 (sizeOf lastGradients[place] - copies[place] * low))

        excess > 0.0

    member _.Point: float[] = point

    /// Each variable's negative gradient when it was last visited.
    member _.LastGradients: float[] = lastGradients

    /// The products with a column so far.
    member _.Products: int = products

    /// Minimizes over each variable in turn, or with `all` false over those that are neither zero nor shared.
    /// Returns Σ Hⱼⱼ·changeⱼ².
    [<MethodImpl(Lanes.Hot)>]
    member _.Sweep(all: bool) : float =
        let h = point[count]
        let mutable progress = 0.0
        let mutable visits = 0

        for place in 0 .. count - 1 do
            let moves = all || (point[place] <> 0.0 && abs point[place] <> h) || free[place]
            visited[visits] <- place
            let isVisited = moves && model.Curvature place + ridge[place] > 0.0
            visits <- visits + (if isVisited then 1 else 0)

        for visit in 0 .. visits - 1 do
            let place = visited[visit]
            let value = point[place]
            let curvature = model.Curvature place + ridge[place]
            let step = 1.0 / curvature

            let gradient =
                model.Gradient(place, visited[min (visit + 1) (visits - 1)]) - ridgeChange place

            let target = value + step * gradient
            let size = sizeOf target
            let threshold = step * copies[place]

            let shrunk =
                Double.MaxNative(size - threshold * high, Double.MinNative(size - threshold * low, h))

            let next =
                if free[place] then target
                elif shrunk > 0.0 then Double.CopySign(shrunk, target)
                else 0.0

            lastGradients[place] <- gradient

            if next <> value then
                model.Move(place, next - value)
                point[place] <- next
                progress <- progress + curvature * (next - value) * (next - value)

        products <- products + visits
        progress

    /// Minimizes over h, which carries the shared coefficients along.
    [<MethodImpl(Lanes.Hot)>]
    member _.MoveShared() : unit =
        let h = point[count]
        let enters = h = 0.0 && levelGap > 0.0 && groupMayEnter ()
        let mutable shared = 0.0
        let mutable highs = 0.0
        let mutable aligned = 0.0
        let mutable sharedRidge = 0.0

        for place in 0 .. (if h > 0.0 || enters then count - 1 else -1) do
            let value = point[place]

            let isShared =
                abs value = h
                && not free[place]
                && (h > 0.0 || sizeOf lastGradients[place] > copies[place] * low)

            let sign =
                if not isShared then
                    0y
                elif (if h > 0.0 then value else lastGradients[place]) > 0.0 then
                    1y
                else
                    -1y

            if sign <> signs[place] then
                model.Add(place, float (sign - signs[place]), merged)
                signs[place] <- sign
                products <- products + 1

            shared <- shared + (if isShared then copies[place] else 0.0)
            highs <- highs + (if abs value > h then copies[place] else 0.0)
            aligned <- aligned + float sign * (model.BaseGradient[place] - ridgeChange place)
            sharedRidge <- sharedRidge + (if isShared then ridge[place] else 0.0)

        let curvature =
            if shared > 0.0 then
                model.Product(merged, merged) + sharedRidge
            else
                0.0

        if curvature > 0.0 then
            let penaltySlope = shared * low + (float levels.Top - highs) * levelGap

            let next =
                SharedStep.search
                    levelGap
                    copies
                    point
                    (aligned - model.Product(merged, model.Image) - penaltySlope)
                    curvature

            model.Image.Add(next - h, merged)
            point[count] <- next

            for place in 0 .. count - 1 do
                if signs[place] <> 0y then
                    point[place] <- if next > 0.0 then float signs[place] * next else 0.0
        elif h > 0.0 || enters then
            // No shared coefficient can move, so h goes to the k-th largest magnitude, where the bound is tight.
            let sizes =
                Array.init count (fun place -> Array.create (int copies[place]) point[place])
                |> Array.concat

            point[count] <- Selection.largestMagnitudeAt levels.Top (ReadOnlySpan sizes)

    /// Moves to a proposed point if that lowers the objective. The proposal is first clipped so that no variable
    /// changes its class, and `move`, the image of the way there, is corrected to match.
    [<MethodImpl(Lanes.Hot)>]
    member _.AcceptIfLower(proposal: float[], move: SinglePrecisionImage) : unit =
        let h = point[count]
        let next = if h > 0.0 then max 0.0 proposal[count] else 0.0
        let mutable change = float levels.Top * levelGap * (next - h)
        proposal[count] <- next

        for place in 0 .. count - 1 do
            let value, wanted = point[place], proposal[place]
            let size = Double.CopySign(1.0, value) * wanted

            let allowed =
                if value = 0.0 then 0.0
                elif abs value = h then next
                elif abs value > h then Double.MaxNative(size, next)
                else Double.MinNative(Double.MaxNative(size, 0.0), next)

            if not free[place] then
                let cut =
                    if allowed > 0.0 then
                        Double.CopySign(allowed, value)
                    else
                        0.0

                let growth = allowed - abs value
                let excess = if abs value > h then growth - (next - h) else 0.0
                change <- change + copies[place] * (low * growth + levelGap * excess)

                if cut <> wanted then
                    model.Add(place, cut - wanted, move)
                    proposal[place] <- cut
                    products <- products + 1

            let step = proposal[place] - value

            change <-
                change
                - (model.BaseGradient[place] - ridgeChange place - 0.5 * ridge[place] * step)
                  * step

        if change + model.Product(move, model.Image) + 0.5 * model.Product(move, move) < 0.0 then
            model.Image.Add(1.0, move)
            proposal.CopyTo(point, 0)
