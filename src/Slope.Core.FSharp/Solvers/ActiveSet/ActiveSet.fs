namespace Slope.Core.Solvers

open System
open System.Buffers
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// The solver for two levels and the lasso. It goes from the least point of one face to that of the next, admitting
/// the variables that break their optimality conditions, so it ends at the exact solution for its working set.
/// It lasts as long as its Hessian does, and while others move the coefficients only along its face.
[<Sealed>]
type internal ActiveSet
    (
        hessian: IHessian,
        regularizer: Regularizer,
        top: int,
        coefficients: float[],
        everyVariable: int[],
        factor: Cholesky
    ) =
    /// Rounds of admissions before the certificate is taken again. It bounds a cycle that rounding might start.
    [<Literal>]
    let MaxRounds = 500

    /// The working set is one in this many variables, so that several rounds cost less than one certificate, and at
    /// least the second number, below which a round's fixed work outweighs its products.
    [<Literal>]
    let WorkingShare = 16

    [<Literal>]
    let LeastWorking = 64

    /// Beyond this size, pricing the working set would outweigh the rest of a round.
    [<Literal>]
    let WorkingLimit = 2000

    /// Entrants that a round may always admit. Beyond them, it may admit twice what was of use in the last round.
    [<Literal>]
    let LeastEntrants = 8

    let penalized = regularizer.Penalized
    let partition = Partition(hessian, penalized, top, coefficients)
    let face = Face(hessian, partition, coefficients, factor)
    let residual = Array.zeroCreate<float> hessian.ImageLength
    let mutable entrantLimit = LeastEntrants

    let conditionsAt (levels: TwoLevels) : Pricing.Conditions =
        {
            Levels = levels
            Partition = partition
            NonNegative = regularizer.NonNegative
        }

    /// While h = 0 a group may enter, and every zero with |g| > λ₂ would be in it.
    let workingSet (shape: TwoLevels) (task: Subproblem) (budget: int) : int[] =
        let earlier = Weights.scale task.LastLambda shape
        let margins = ArrayPool<float>.Shared.Rent penalized

        Pricing.margins
            (conditionsAt earlier)
            earlier.Low
            (ReadOnlySpan(everyVariable, 0, penalized))
            task.Gradient
            margins

        let sure =
            if partition.Shared = 0 && shape.Low < shape.High then
                0.0
            else
                -infinity

        let chosen = WorkingSet.nearest budget sure (ReadOnlySpan(margins, 0, penalized))
        ArrayPool<float>.Shared.Return margins
        chosen

    /// Rounds of admissions from a working set. Returns the number of entrants that were of use.
    let admitFrom
        (working: int[])
        (budget: int)
        (levels: TwoLevels)
        (task: Subproblem)
        (threshold: float)
        (mayGoOn: int -> bool)
        : int =
        let priced = ArrayPool<int>.Shared.Rent working.Length
        let gradient = ArrayPool<float>.Shared.Rent working.Length
        let scratch = ArrayPool<float>.Shared.Rent working.Length

        let outside () : int =
            let mutable count = 0

            for variable in working do
                if
                    partition.Classes[variable] = Class.Zero
                    || partition.Classes[variable] = Class.Shared
                then
                    priced[count] <- variable
                    count <- count + 1

            count

        let violators (count: int) : Entrant[] =
            Pricing.entrants
                (conditionsAt levels)
                threshold
                entrantLimit
                (ReadOnlySpan(priced, 0, count))
                gradient
                scratch

        // If the true gradient shows no violator, a later iteration only has to refine the present face.
        let mayChange () : bool =
            let count = outside ()

            for i in 0 .. count - 1 do
                gradient[i] <- task.Gradient[priced[i]]

            (violators count).Length > 0

        let mutable roundsLeft = if task.Iteration = 0 || mayChange () then MaxRounds else 0
        let mutable admitted = 0
        face.Descend(levels, task.Gradient)

        while roundsLeft > 0 && mayGoOn admitted do
            task.Cancellation.ThrowIfCancellationRequested()
            let count = outside ()
            face.Residual(task.Model.Linear, residual)
            hessian.Read(residual, ReadOnlySpan(priced, 0, count), Span gradient)
            let entrants = violators count

            let useful =
                if entrants.Length = 0 then
                    0
                else
                    face.Admit(levels, entrants)

            let earned = LeastEntrants + 2 * useful

            entrantLimit <-
                if useful = entrants.Length then
                    max earned entrantLimit
                else
                    earned

            admitted <- admitted + useful
            // A working set that was widened for a group is too dear to price again once the group is in.
            let outgrown =
                useful > 0 && entrants[0].Class = Class.Shared && working.Length > 4 * budget

            roundsLeft <- if useful = 0 || outgrown then 0 else roundsLeft - 1

        ArrayPool<int>.Shared.Return priced
        ArrayPool<float>.Shared.Return gradient
        ArrayPool<float>.Shared.Return scratch
        admitted

    member _.Hessian: IHessian = hessian
    member _.Size: int = face.Size
    member _.Nonzero: int = face.Size + partition.Shared

    /// Lowers the model until no variable of the working set is off by more than the threshold, or `mayGoOn`
    /// refuses the number of variables that have entered the basis. Returns that number.
    member _.Improve(shape: TwoLevels, task: Subproblem, threshold: float, mayGoOn: int -> bool) : int =
        let share = min WorkingLimit (penalized / WorkingShare) <<< min 3 task.Iteration

        let budget =
            if hessian.IsGram then
                penalized
            else
                LeastWorking + 3 * face.Size / 2 + share

        partition.ReadShared()

        let admitted =
            admitFrom (workingSet shape task budget) budget (Weights.scale task.Lambda shape) task threshold mayGoOn

        partition.WriteShared()
        admitted
