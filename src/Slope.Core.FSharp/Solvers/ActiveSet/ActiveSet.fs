namespace Slope.Core.Solvers

open System
open System.Buffers
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses

/// The primal active-set method for two levels and the lasso (Lawson and Hanson, 1974; Osborne, Presnell and Turlach,
/// 2000), with one more class for the shared magnitude. It goes from the minimum on one face to that on the next,
/// admitting the variables that violate their optimality conditions, so it ends at the exact solution for its working
/// set. It can be used again while the Hessian is the same and nothing else has changed a variable's class.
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
    /// The most rounds of pricing before the certificate is taken again. It ends any cycle that rounding might start.
    [<Literal>]
    let MaxRounds = 500

    /// The working set holds one in this many variables, so that several rounds cost less than one certificate.
    [<Literal>]
    let WorkingShare = 16

    /// Below this size, a round's fixed work would outweigh its products.
    [<Literal>]
    let LeastWorking = 64

    /// Beyond this size, pricing the working set would outweigh the rest of a round.
    [<Literal>]
    let WorkingLimit = 2000

    /// A round may admit this many variables, plus twice as many as the last round kept.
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

    /// The variables with the smallest margins at the last λ. While h = 0, it also holds every zero with |g| > λ₂,
    /// because those may have to enter together.
    let workingSet (shape: TwoLevels) (task: Subproblem) : int[] =
        let share = min WorkingLimit (penalized / WorkingShare) <<< min 3 task.Iteration

        let budget =
            if hessian.IsGram then
                penalized
            else
                LeastWorking + 3 * face.Size / 2 + share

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

    member _.Hessian: IHessian = hessian
    member _.Size: int = face.Size
    member _.Nonzero: int = face.Size + partition.Shared

    /// Lowers the model until no variable of the working set violates its condition by more than the threshold, or
    /// until `mayGoOn` is false of the number of variables that have entered the basis. Returns that number.
    member _.Improve(shape: TwoLevels, task: Subproblem, threshold: float, mayGoOn: int -> bool) : int =
        partition.ReadShared()
        let levels = Weights.scale task.Lambda shape
        let working = workingSet shape task
        let priced = ArrayPool<int>.Shared.Rent working.Length
        let gradient = ArrayPool<float>.Shared.Rent working.Length
        let scratch = ArrayPool<float>.Shared.Rent working.Length

        let listNonbasic () : int =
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

        // Low precision rules out most variables. The others move to the front with exact gradients, and are counted.
        let price (count: int) : int =
            let error =
                hessian.Estimate(residual, ReadOnlySpan(priced, 0, count), Span gradient)

            if error = 0.0 then
                count
            else
                Pricing.margins (conditionsAt levels) levels.Low (ReadOnlySpan(priced, 0, count)) gradient scratch
                let mutable kept = 0

                for i in 0 .. count - 1 do
                    if not (scratch[i] > error) then
                        priced[kept] <- priced[i]
                        kept <- kept + 1

                hessian.Read(residual, ReadOnlySpan(priced, 0, kept), Span gradient)
                kept

        // If the loss's own gradient shows no violator, a later iteration needs only a Newton step on the present face.
        let mayChange () : bool =
            let count = listNonbasic ()

            for i in 0 .. count - 1 do
                gradient[i] <- task.Gradient[priced[i]]

            (violators count).Length > 0

        let mutable roundsLeft = if task.Iteration = 0 || mayChange () then MaxRounds else 0
        let mutable admitted = 0
        face.Descend(levels, task.Gradient)

        while roundsLeft > 0 && mayGoOn admitted do
            task.Cancellation.ThrowIfCancellationRequested()
            let count = listNonbasic ()
            face.Residual(task.Model.Linear, residual)
            let entrants = violators (price count)

            let kept =
                if entrants.Length = 0 then
                    0
                else
                    face.Admit(levels, entrants)

            entrantLimit <- LeastEntrants + 2 * kept
            admitted <- admitted + kept
            roundsLeft <- if kept = 0 then 0 else roundsLeft - 1

        ArrayPool<int>.Shared.Return priced
        ArrayPool<float>.Shared.Return gradient
        ArrayPool<float>.Shared.Return scratch
        partition.WriteShared()
        admitted
