namespace Slope.Core

open System
open System.Buffers

/// The solver for two levels and the lasso. It goes from the least point of one face to that of the next, admitting
/// the variables that break their optimality conditions, so it ends at the exact solution for its working set.
/// It lasts as long as its Hessian does, and while only free coefficients are changed by others.
[<Sealed>]
type internal ActiveSet
    (curvature: ICurvature, regularizer: Regularizer, top: int, coefficients: float[], everyVariable: int[]) =
    /// Rounds of admissions before the certificate is taken again.
    [<Literal>]
    let MaxRounds = 500

    /// The working set is this share of the variables, so that several rounds cost less than one certificate.
    [<Literal>]
    let WorkingShare = 16

    /// Beyond this size, pricing the working set would outweigh the rest of a round.
    [<Literal>]
    let WorkingLimit = 2000

    /// Entrants that a round may always admit. Beyond them, it may admit twice what was of use in the last round.
    [<Literal>]
    let LeastEntrants = 8

    let penalized = regularizer.Penalized
    let partition = Partition(curvature, penalized, top, coefficients)
    let face = Face(curvature, partition, coefficients)
    let residual = Array.zeroCreate<float> curvature.ImageLength
    let mutable entrantLimit = LeastEntrants

    let conditionsAt (levels: TwoLevels) : Pricing.Conditions =
        {
            Levels = levels
            Partition = partition
            NonNegative = regularizer.NonNegative
        }

    /// While h = 0 a group may enter, and every zero with |g| > λ₂ would be in it.
    let workingSet (shape: TwoLevels) (task: Subproblem) (budget: int) : int[] =
        let earlier = Weights.scale task.LastStrength shape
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

    member _.Curvature: ICurvature = curvature
    member _.Size: int = face.Size

    /// Lowers the model until no variable of the working set is off by more than the threshold, or the basis passes a size.
    member _.Improve(shape: TwoLevels, task: Subproblem, threshold: float, sizeLimit: int) : unit =
        let levels = Weights.scale task.Strength shape

        let budget =
            if curvature.IsStored then
                penalized
            else
                64
                + 2 * face.Size
                + (min WorkingLimit (penalized / WorkingShare) <<< min 3 task.Effort)

        let working = workingSet shape task budget
        let priced = Array.zeroCreate<int> working.Length
        let gradient = Array.zeroCreate<float> working.Length
        let scratch = Array.zeroCreate<float> working.Length
        face.Descend(levels, task.Gradient)
        let mutable roundsLeft = MaxRounds

        while roundsLeft > 0 && face.Size <= sizeLimit do
            task.Cancellation.ThrowIfCancellationRequested()
            let mutable count = 0

            for variable in working do
                if partition.Roles[variable] = Role.Zero || partition.Roles[variable] = Role.Shared then
                    priced[count] <- variable
                    count <- count + 1

            let variables = ReadOnlySpan(priced, 0, count)
            face.Residual(task.Model.Linear, residual)
            curvature.Read(residual, variables, Span gradient)

            let entrants =
                Pricing.entrants (conditionsAt levels) threshold entrantLimit variables gradient scratch

            let useful =
                if entrants.Length = 0 then
                    0
                else
                    face.Admit(levels, entrants)

            if useful > 0 then
                entrantLimit <-
                    LeastEntrants
                    + (if useful = entrants.Length then
                           max (2 * useful) (entrantLimit - LeastEntrants)
                       else
                           2 * useful)
            // A working set that was widened for a group is too dear to price again once the group is in.
            let outgrown =
                useful > 0 && entrants[0].Role = Role.Shared && working.Length > 4 * budget

            roundsLeft <- if useful = 0 || outgrown then 0 else roundsLeft - 1

        partition.WriteShared()
