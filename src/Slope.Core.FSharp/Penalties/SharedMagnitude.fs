/// The shared magnitude h of the 2-level proximal operator, without a sort. With d = λ₁ − λ₂, it is the root of
///     excess(h) = Σ clamp(|vⱼ| − λ₂ − h, 0, d) − k·d,
/// which is piecewise linear and non-increasing, so a Newton step that stays on its piece is exact.
module internal Slope.Core.Penalties.SharedMagnitude

open System
open System.Numerics
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Numerics.Lanes

/// The linear piece of the excess at some h: how many terms are positive, how many are clamped at d, and the sum of the
/// terms strictly between 0 and d.
[<Struct>]
type private Piece =
    {
        Positive: int64
        Clamped: int64
        Partial: float
    }

/// Every third step halves the number of doubles in the bracket, which starts below 2⁶³.
[<Literal>]
let private MaxSteps = 220

/// The number of steps before bisection starts. Newton's method seldom needs more.
[<Literal>]
let private NewtonSteps = 8

/// A subsample consists of runs of this many consecutive values, so that it is read in whole cache lines.
[<Literal>]
let private RunLength = 256

/// For a long vector, the search starts from the root for a subsample of one run in this many.
[<Literal>]
let private Thinning = 32

[<MethodImpl(Hot)>]
let private measure (values: ReadOnlySpan<float>) (offset: float) (gap: float) : Piece =
    let offsets = Vector offset
    let gaps = Vector gap
    // A comparison that holds gives −1, so subtracting its result counts it.
    let mutable positives = Vector<int64>.Zero
    let mutable clampedCounts = Vector<int64>.Zero
    let mutable partials = Vector<float>.Zero
    let mutable i = 0

    while i <= values.Length - width () do
        let term = Vector.Abs(load values i) - offsets
        let isPositive = Vector.GreaterThan(term, Vector<float>.Zero)
        let isClamped = Vector.GreaterThanOrEqual(term, gaps)
        positives <- positives - isPositive
        clampedCounts <- clampedCounts - isClamped
        partials <- partials + where (Vector.Xor(isPositive, isClamped)) term
        i <- i + width ()

    let mutable positive = Vector.Sum positives
    let mutable clamped = Vector.Sum clampedCounts
    let mutable partial = Vector.Sum partials

    for j in i .. values.Length - 1 do
        let term = abs values[j] - offset

        if term > 0.0 then
            positive <- positive + 1L

        if term >= gap then
            clamped <- clamped + 1L
        elif term > 0.0 then
            partial <- partial + term

    {
        Positive = positive
        Clamped = clamped
        Partial = partial
    }

let private measureSample (values: ReadOnlySpan<float>) (offset: float) (gap: float) : Piece =
    let mutable total = Unchecked.defaultof<Piece>

    for run in 0 .. values.Length / (RunLength * Thinning) - 1 do
        let piece = measure (values.Slice(run * RunLength * Thinning, RunLength)) offset gap

        total <-
            {
                Positive = total.Positive + piece.Positive
                Clamped = total.Clamped + piece.Clamped
                Partial = total.Partial + piece.Partial
            }

    total

/// The double with as many doubles below it as above it in the bracket, whose ends must not be negative.
let private middleDouble (lower: float) (upper: float) : float =
    let low = BitConverter.DoubleToInt64Bits lower
    BitConverter.Int64BitsToDouble(low + (BitConverter.DoubleToInt64Bits upper - low) / 2L)

/// max(0, root), for the whole vector or for its subsample. The search starts with no bracket, and finds its ends only
/// if a Newton step fails.
[<MethodImpl(Hot)>]
let private search (levels: TwoLevels) (values: ReadOnlySpan<float>) (sampled: bool) (start: float) : float =
    let gap = levels.High - levels.Low

    let top =
        if sampled then
            float levels.Top / float Thinning
        else
            float levels.Top

    let mutable lower = -1.0
    let mutable upper = infinity
    let mutable h = start

    // The piece from which the last Newton step was taken, if the last step was one.
    let mutable origin: Piece voption = ValueNone
    let mutable step = 0

    while step < MaxSteps do
        let piece =
            if sampled then
                measureSample values (levels.Low + h) gap
            else
                measure values (levels.Low + h) gap

        let excess = (float piece.Clamped - top) * gap + piece.Partial

        let isSamePiece =
            match origin with
            | ValueSome last -> piece.Positive = last.Positive && piece.Clamped = last.Clamped
            | ValueNone -> false

        if excess > 0.0 then lower <- h else upper <- h
        let newton = h + excess / float (piece.Positive - piece.Clamped)
        let mustBisect = step >= NewtonSteps && step % 3 = 0

        if isSamePiece || excess = 0.0 || upper = 0.0 || newton = h then
            step <- MaxSteps
        elif newton > max lower 0.0 && newton < upper && not mustBisect then
            origin <- ValueSome piece
            h <- newton
        else
            origin <- ValueNone

            if upper = infinity then
                upper <- Kernels.largestMagnitude values

            h <-
                if lower < 0.0 then 0.0
                elif mustBisect then middleDouble lower upper
                else lower + 0.5 * (upper - lower)

            if h <= lower || h >= upper then
                step <- MaxSteps

        step <- step + 1

    h

/// h, or 0 if no group shares a magnitude and the operator is the soft threshold at λ₁.
let find (levels: TwoLevels) (values: ReadOnlySpan<float>) : float =
    if levels.Top >= values.Length || levels.High <= levels.Low then
        0.0
    elif values.Length < 8 * RunLength * Thinning then
        search levels values false 0.0
    else
        search levels values false (search levels values true 0.0)
