/// Chooses the variables that an iteration looks at. A wrong choice costs time only: the certificate sees them all.
module internal Slope.Core.Solvers.WorkingSet

open System
open System.Buffers
open System.Runtime.CompilerServices
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties

/// The cut-off is estimated from a sample that has about this many values below it.
[<Literal>]
let private SampledBelow = 24

/// For gradient steps, the set starts with these zero units, and one more for every few nonzero ones.
[<Literal>]
let private LeastZeros = 32

[<Literal>]
let private NonzerosPerZero = 5

/// After an iteration that fell short, the set must show this share of the dual norm's excess over the strength.
[<Literal>]
let private ShownExcess = 0.5

/// The indices of about `budget` of the smallest margins, and of every margin below `sure`.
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
        if margins[index] <= cutOff then
            chosen.Add index

    chosen.ToArray()

/// The nonzero units, and the zero ones with the largest gradients, whose first number is doubled this many times.
let private unitsAfter (doublings: int) (task: Subproblem) : int[] =
    let sizes = task.Regularizer.Sizes task.Coefficients
    let pulls = task.Regularizer.Sizes task.Gradient
    let margins = ArrayPool<float>.Shared.Rent sizes.Length
    let units = ResizeArray<int>()

    for i in 0 .. sizes.Length - 1 do
        margins[i] <- if sizes[i] <> 0.0 then infinity else -abs pulls[i]

        if sizes[i] <> 0.0 then
            units.Add i

    let wanted = int64 (LeastZeros + units.Count / NonzerosPerZero) <<< min 30 doublings
    let budget = int (min (int64 sizes.Length) wanted)

    for index in nearest budget -infinity (ReadOnlySpan(margins, 0, sizes.Length)) do
        if sizes[index] = 0.0 then
            units.Add index

    ArrayPool<float>.Shared.Return margins
    units.Sort()
    units.ToArray()

/// The units for gradient steps. Zeros that each keep their own condition can break a joint one, and then only a
/// large group of them can enter. So the set grows until it shows the breach.
let units (task: Subproblem) : int[] =
    let whole = task.Regularizer
    let excess = lazy (whole.Dual(task.Lambda, task.Gradient) - task.Lambda)

    let showsBreach (kept: int[]) : bool =
        let gradient =
            whole.VariablesOf(kept, whole.Penalized) |> Array.map (Array.get task.Gradient)

        not ((whole.Restrict kept).Dual(task.Lambda, gradient) - task.Lambda < ShownExcess * excess.Value)

    Seq.initInfinite (fun more -> unitsAfter (task.Iteration + more) task)
    |> Seq.find (fun kept -> task.Iteration = 0 || kept.Length = whole.Units || showsBreach kept)

/// Coordinate descent may take one in this many variables, beside twice as many zeros as there are nonzeros.
[<Literal>]
let private ColumnsPerCandidate = 64

/// The variables for coordinate descent: the nonzero ones, and those that the strong rule (Tibshirani et al., 2012)
/// does not clear, if gradients move twice as fast as the strength. After a long fall that would clear nothing, so
/// the margin is bounded. No zero with |g| ≤ λ₂ has a part in any broken condition.
[<MethodImpl(Lanes.Hot)>]
let strong (shape: TwoLevels) (task: Subproblem) : int[] =
    let sizes = task.Regularizer.Sizes task.Coefficients
    let pulls = task.Regularizer.Sizes task.Gradient
    let margin = Math.Clamp(2.0 * (task.LastLambda / task.Lambda - 1.0), 0.04, 0.4)
    let least = shape.Low * task.Lambda * (1.0 - margin)
    let units = ResizeArray<int>()
    let margins = ResizeArray<float>()
    let mutable nonzero = 0

    for i in 0 .. sizes.Length - 1 do
        if sizes[i] <> 0.0 || abs pulls[i] > least then
            units.Add i
            margins.Add(if sizes[i] <> 0.0 then -infinity else -abs pulls[i])
            nonzero <- nonzero + (if sizes[i] <> 0.0 then 1 else 0)

    // Of very many candidates only a few can enter, and a sweep over the best costs much less than a certificate.
    let wanted =
        int64 (3 * nonzero + sizes.Length / ColumnsPerCandidate + LeastZeros)
        <<< min 30 task.Iteration

    nearest (int (min (int64 units.Count) wanted)) -infinity (ReadOnlySpan(margins.ToArray()))
    |> Array.map (fun index -> units[index])
