/// Newton's method for a penalty on the lengths of groups. While the nonzero groups keep their order and their ties,
/// the objective is smooth in two kinds of coordinate: a *radial* one for the length t of each set of tied groups, and
/// *tangential* ones for each group's direction u = b/t. Unlike gradient steps, it is not slowed by columns of very
/// different scales, such as penalty factors give.
module internal Slope.Core.Solvers.GroupNewton

open System
open Slope.Core.Numerics
open Slope.Core.Penalties
open Slope.Core.Losses
open Slope.Core.Problems

/// Lengths are square roots of sums, so those of tied groups agree only to about this share, and so does the penalty.
[<Literal>]
let private Rounding = 1e-13

/// Bounds on the steps of one descent, and on the halvings of one step. The gradient steps go on from wherever it ends.
[<Literal>]
let private MaxSteps = 50

[<Literal>]
let private MaxHalvings = 30

/// Groups that share one length, each as its nonzero variables, and the penalty's weights at their ranks.
[<NoComparison; NoEquality>]
type private TiedGroups =
    {
        Length: float
        Groups: int[][]
        Weights: float[]
    }

/// The tangential direction eⱼ − (bⱼ/bₖ)·eₖ, where k is the group's largest variable. It is orthogonal to b, so to
/// first order it keeps the group's length.
[<NoComparison; NoEquality>]
type private Tangent =
    {
        Move: Cluster
        /// The penalty's second derivative orthogonal to b: the group's weight over its length.
        Curvature: float
    }

/// The nonzero groups in tied sets, from the longest down.
let private tiedSets (regularizer: Regularizer) (lambda: float) (point: float[]) : TiedGroups[] =
    let struct (lengths, groups) = SortedL1.ranked 0.0 (regularizer.Sizes point)

    let nonzerosOf (group: int) : int[] =
        [| regularizer.Start group .. regularizer.Start(group + 1) - 1 |]
        |> Array.filter (fun variable -> point[variable] <> 0.0)

    [|
        for rank in 0 .. groups.Length do
            if
                rank = 0
                || rank = groups.Length
                || lengths[rank] < (1.0 - Rounding) * lengths[rank - 1]
            then
                rank
    |]
    |> Array.pairwise
    |> Array.map (fun (first, next) ->
        {
            Length = lengths[first]
            Groups = Array.map nonzerosOf groups[first .. next - 1]
            Weights = Array.init (next - first) (fun i -> lambda * Weights.at regularizer.Weights (first + i))
        })

/// A group's tangential directions. Tied groups divide their weights among them, and at the optimum each one's part is
/// uᵀg, for the negative gradient g. So that, kept within the range of the weights, is taken as its weight.
let private tangentsOf (point: float[]) (gradient: float[]) (tied: TiedGroups) (group: int[]) : Tangent[] =
    let largest = group |> Array.maxBy (fun variable -> abs point[variable])

    let weight =
        (group |> Array.sumBy (fun variable -> point[variable] * gradient[variable]))
        / tied.Length

    [|
        for variable in Array.except [ largest ] group ->
            {
                Move =
                    {
                        Members = [| variable; largest |]
                        Signs = [| 1.0; -point[variable] / point[largest] |]
                    }
                Curvature = Math.Clamp(weight, Array.last tied.Weights, tied.Weights[0]) / tied.Length
            }
    |]

/// The radial direction, which lengthens each of some tied groups by 1.
let private radialOf (point: float[]) (tied: TiedGroups) : Cluster =
    let members = Array.concat tied.Groups

    {
        Members = members
        Signs = members |> Array.map (fun variable -> point[variable] / tied.Length)
    }

/// Newton's step in the variables, and the change that it makes to each tied set's length.
let private newtonStep
    (factor: Cholesky)
    (hessian: IHessian)
    (variables: int[])
    (penalized: int)
    (sets: TiedGroups[])
    (gradient: float[])
    (point: float[])
    : float[] * float[] =
    let tangents =
        sets
        |> Array.collect (fun tied -> Array.collect (tangentsOf point gradient tied) tied.Groups)

    let moves =
        Array.concat
            [
                tangents |> Array.map _.Move
                [| for free in penalized .. point.Length - 1 -> Clusters.single 1.0 free |]
                sets |> Array.map (radialOf point)
            ]

    // The penalty's Hessian. Two tangents of one group overlap in its largest variable.
    let addPenalty (place: int) (column: float[]) : unit =
        if place < tangents.Length then
            let own = tangents[place]
            column[place] <- column[place] + own.Curvature

            for other in 0..place do
                if moves[other].Members[1] = own.Move.Members[1] then
                    column[other] <- column[other] + own.Curvature * moves[other].Signs[1] * own.Move.Signs[1]

    let firstRadial = moves.Length - sets.Length

    let slopes =
        moves
        |> Array.mapi (fun place move ->
            Array.sum (Array.map2 (fun variable part -> part * gradient[variable]) move.Members move.Signs)
            - (if place < firstRadial then
                   0.0
               else
                   Array.sum sets[place - firstRadial].Weights))

    Factoring.ofClusters factor hessian variables addPenalty moves
    let amounts = factor.Solve slopes
    let step = Array.zeroCreate<float> point.Length

    for move, amount in Array.zip moves amounts do
        Array.iter2 (fun variable part -> step[variable] <- step[variable] + amount * part) move.Members move.Signs

    step, amounts[firstRadial..]

/// The point after a share of a step. Groups that are tied, or that the step brings to a tie or to zero, are scaled to
/// their exact length. The others move in a straight line.
let private moved
    (nonNegative: bool)
    (sets: TiedGroups[])
    (lengths: float[])
    (share: float)
    (step: float[])
    (point: float[])
    : float[] =
    let trial = Array.map2 (fun value change -> value + share * change) point step

    for place, tied in Array.indexed sets do
        let isPinned =
            tied.Groups.Length > 1
            || lengths[place] = 0.0
            || (place > 0 && lengths[place - 1] = lengths[place])
            || Array.tryItem (place + 1) lengths = Some lengths[place]

        for group in tied.Groups do
            if nonNegative then
                group |> Array.iter (fun variable -> trial[variable] <- max 0.0 trial[variable])

            let length = sqrt (group |> Array.sumBy (fun variable -> pown trial[variable] 2))

            if isPinned && length > 0.0 then
                group
                |> Array.iter (fun variable -> trial[variable] <- trial[variable] / length * lengths[place])

    trial

/// Improves a point of a subproblem that is restricted to some variables, in place, given its negative gradient.
/// Returns its number of steps.
let improve (factor: Cholesky) (part: Subproblem) (variables: int[]) (startGradient: float[]) (point: float[]) : int =
    let hessian, regularizer, lambda = part.Model.Hessian, part.Regularizer, part.Lambda
    let gradient = Array.copy startGradient

    /// Moves to a point, and returns whether the objective fell by more than rounding. If it would rise, returns None.
    let accept (trial: float[]) : bool option =
        let change = Array.map2 (-) trial point
        let image = Array.zeroCreate hessian.ImageLength
        let gradientChange = Array.zeroCreate point.Length
        hessian.AddImage(ReadOnlySpan variables, ReadOnlySpan change, image)
        hessian.Read(image, ReadOnlySpan variables, Span gradientChange)
        let penalty = lambda * regularizer.Value point

        let fall =
            Vectors.dot gradient change - 0.5 * Vectors.dot gradientChange change
            + (penalty - lambda * regularizer.Value trial)

        if fall >= -Rounding * penalty then
            trial.CopyTo(point, 0)
            Vectors.add -1.0 gradientChange gradient
            Some(fall > Rounding * penalty)
        else
            None

    /// One step, as far as the first two sets that meet. Returns whether another may help.
    let advance () : bool =
        let sets = tiedSets regularizer lambda point

        let step, growth =
            newtonStep factor hessian variables regularizer.Penalized sets gradient point

        let before = sets |> Array.map _.Length
        let struct (meeting, reach) = ClusterNewton.firstMeeting before growth 0 sets.Length

        let attempt (halvings: int) : bool option =
            let share = Math.ScaleB(reach, -halvings)

            let lengths =
                Array.map2 (fun length change -> length + share * change) before growth

            let meets = halvings = 0 && meeting >= 0

            if meets then
                lengths[meeting] <- defaultArg (Array.tryItem (meeting + 1) lengths) 0.0

            accept (moved regularizer.NonNegative sets lengths share step point)
            |> Option.map ((||) meets)

        Seq.tryPick attempt (seq { 0..MaxHalvings }) = Some true

    let mutable steps = 1

    while advance () && steps < MaxSteps do
        steps <- steps + 1

    steps
