/// Chooses the variables that an iteration may change. A wrong choice costs only time, because the certificate checks
/// them all.
module internal Slope.Core.Solvers.WorkingSet

open System
open System.Runtime.CompilerServices
open Slope.Core.Numerics
open Slope.Core.Penalties

/// The cut-off is estimated from a sample that has about this many values below it.
[<Literal>]
let private SampledBelow = 24

/// The zero units that every working set may hold, however few are nonzero.
[<Literal>]
let private LeastZeros = 32

/// For gradient steps, it also holds one zero for this many nonzeros.
[<Literal>]
let private NonzerosPerZero = 5

/// For coordinate descent, it may also hold two zeros for each nonzero, and one in this many of all variables.
[<Literal>]
let private ColumnsPerCandidate = 64

/// After a failed iteration, the dual norm on the set must exceed λ by this share of what it does on all variables.
[<Literal>]
let private ShownExcess = 0.5

/// The indices of about `budget` of the smallest margins, and of every margin below `sure`. None is of an infinite one.
[<MethodImpl(Lanes.Hot)>]
let nearest (budget: int) (sure: float) (margins: ReadOnlySpan<float>) : int[] =
    let cutOff =
        if budget >= margins.Length then
            infinity
        else
            // An odd stride does not keep meeting the same class of a multinomial model with 2 or 4 classes.
            let stride = budget / SampledBelow ||| 1
            let sample = Array.zeroCreate<float>((margins.Length + stride - 1) / stride)

            for i in 0 .. sample.Length - 1 do
                sample[i] <- margins[i * stride]

            max sure (Selection.smallestAt (min (sample.Length - 1) (budget / stride)) (Span sample))

    let chosen = ResizeArray<int>(min margins.Length (2 * budget))

    for index in 0 .. margins.Length - 1 do
        if margins[index] <= cutOff && margins[index] < infinity then
            chosen.Add index

    chosen.ToArray()

/// Two rising lists of indices as one.
[<MethodImpl(Lanes.Hot)>]
let private merge (first: int[]) (second: int[]) : int[] =
    let both = GC.AllocateUninitializedArray<int>(first.Length + second.Length)
    let mutable taken = 0

    for i in 0 .. both.Length - 1 do
        if
            i - taken = second.Length
            || (taken < first.Length && first[taken] < second[i - taken])
        then
            both[i] <- first[taken]
            taken <- taken + 1
        else
            both[i] <- second[i - taken]

    both

/// The nonzero units, and the zero ones with the largest gradients above `least`. `zeros` gives their number from that
/// of the nonzeros, and it is doubled this many times.
[<MethodImpl(Lanes.Hot)>]
let private withLargestGradients (least: float) (zeros: int -> int) (doublings: int) (task: Subproblem) : int[] =
    let sizes = task.Regularizer.Sizes task.Coefficients
    let gradients = task.Regularizer.Sizes task.Gradient
    let nonzeros = Scans.indicesAbove 0.0 sizes
    let candidates = Scans.indicesAbove least gradients
    let margins = GC.AllocateUninitializedArray<float> candidates.Length

    for i in 0 .. candidates.Length - 1 do
        margins[i] <-
            if sizes[candidates[i]] = 0.0 then
                -abs gradients[candidates[i]]
            else
                infinity

    let budget =
        min (int64 sizes.Length) (int64 (zeros nonzeros.Length) <<< min 30 doublings)

    nearest (int budget) -infinity (ReadOnlySpan margins)
    |> Array.map (Array.get candidates)
    |> merge nonzeros

/// The units for gradient steps. The sorted-L1 norm also bounds sums of gradients, so a large group of zeros may need
/// to enter although no small group does. After a failed iteration, the set therefore grows until it shows a violation.
let forGradientSteps (task: Subproblem) : int[] =
    let whole = task.Regularizer
    let excess = lazy (whole.Dual(task.Lambda, task.Gradient) - task.Lambda)

    let showsViolation (units: int[]) : bool =
        let _, part = Subproblem.restrict units task
        not (part.Regularizer.Dual(task.Lambda, part.Gradient) - task.Lambda < ShownExcess * excess.Value)

    let zeros (nonzeros: int) : int = LeastZeros + nonzeros / NonzerosPerZero

    seq { task.Iteration .. task.Iteration + 30 }
    |> Seq.map (fun doublings -> withLargestGradients -1.0 zeros doublings task)
    |> Seq.tryFind (fun units -> task.Iteration = 0 || units.Length = whole.Units || showsViolation units)
    |> Option.defaultWith (fun () -> Array.init whole.Units id)

/// The variables for coordinate descent, by the strong rule (Tibshirani et al., 2012). A zero with |g| ≤ λ₂ has no part
/// in any violated condition, so it is left out if it would stay so with gradients that move twice as fast as λ. After a
/// long fall in λ that would leave out nothing, so the margin is bounded, and so is the number of zeros.
let forCoordinateDescent (shape: TwoLevels) (task: Subproblem) : int[] =
    let margin = Math.Clamp(2.0 * (task.LastLambda / task.Lambda - 1.0), 0.04, 0.4)

    let zeros (nonzeros: int) : int =
        LeastZeros + 2 * nonzeros + task.Regularizer.Units / ColumnsPerCandidate

    withLargestGradients (shape.Low * task.Lambda * (1.0 - margin)) zeros task.Iteration task
