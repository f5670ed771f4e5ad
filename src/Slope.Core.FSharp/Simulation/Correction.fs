/// The strength at which one shape meets a goal on given columns, found by simulation. A few runs go down all the
/// strengths, and more runs then go over the few strengths among which the goal must lie.
module internal Slope.Core.Simulation.Correction

open System
open Slope.Core
open Slope.Core.Theory

/// The standard errors to each side of the goal that the next runs cover.
[<Literal>]
let private Margin = 2.5

[<Literal>]
let private WindowRungs = 5

/// How often a window that misses the goal is moved and widened.
[<Literal>]
let private MostMoves = 4

/// A straight line between two rungs is trusted if the goal's quantity changes by at most this.
[<Literal>]
let private Smooth = 0.08

[<Literal>]
let private MostZooms = 3

/// A shape whose TPP levels off this close to the goal meets it.
[<Literal>]
let private Shortfall = 0.01

/// An FDP that is interpolated to its budget differs from it by at most this share. A budget has no other slack.
[<Literal>]
let private Rounding = 1e-9

/// The most by which runs that select nothing may lower the mean FDP.
[<Literal>]
let private Flattery = 0.1

/// A descent for the least MSE ends once the MSE is this much above its least.
[<Literal>]
let private ClearRise = 1.03

/// Where a goal lies on a ladder. Beyond an end, the place is the best that the ladder has.
[<RequireQualifiedAccess>]
type private Side =
    | Stronger
    | Inside
    | Weaker

/// A shape's runs around a goal.
[<NoComparison>]
type Found =
    {
        Shape: Shape
        Ladder: Ladder
        /// The goal's place among the rungs.
        Place: float
        /// The strength below which the fits hardly change, or 0 if it was not reached.
        Floor: float
    }

    member this.Strength: float = Ladder.strengthAt this.Place this.Ladder
    member this.Tpp: Measured = Ladder.at this.Place _.Tpp this.Ladder
    member this.Fdp: Measured = Ladder.at this.Place _.Fdp this.Ladder

let private means (read: Recovery -> float) (ladder: Ladder) : float[] =
    ladder.Rungs |> Array.map (Array.averageBy read)

/// The place of a goal whose level is moved by a shift.
let private locate (goal: Goal) (shift: float) (ladder: Ladder) : Side * float =
    let tpps = means _.Tpp ladder
    let last = tpps.Length - 1
    let mostPowerful = float (Array.IndexOf(tpps, Array.max tpps))

    let between (values: float[]) (level: float) (upper: int) : Side * float =
        Side.Inside, float upper + (level - values[upper]) / (values[upper + 1] - values[upper])

    match goal with
    | Goal.Tpp tpp ->
        match tpps |> Array.tryFindIndex (fun reached -> reached >= min 1.0 (tpp + shift)) with
        | None -> Side.Weaker, mostPowerful
        | Some 0 -> Side.Stronger, 0.0
        | Some rung -> between tpps (min 1.0 (tpp + shift)) (rung - 1)
    | Goal.Fdp budget ->
        let fdps = means _.Fdp ladder

        match fdps |> Array.tryFindIndexBack (fun reached -> reached <= budget + shift) with
        | None -> Side.Stronger, 0.0
        | Some rung when rung = last -> Side.Weaker, mostPowerful
        | Some rung -> between fdps (budget + shift) rung
    | Goal.LeastMse ->
        let errors = means _.Mse ladder

        match Array.IndexOf(errors, Array.min errors) with
        | 0 -> Side.Stronger, 0.0
        | rung when rung = last -> Side.Weaker, float last
        | rung ->
            let above, below = errors[rung - 1] - errors[rung], errors[rung + 1] - errors[rung]
            Side.Inside, float rung + 0.5 * (above - below) / (above + below)

/// The quantity that a goal fixes. The MSE is flat at its least, so that place needs no precision.
let fixedQuantity (goal: Goal) (found: Found) : Measured option =
    match goal with
    | Goal.Tpp _ -> Some found.Tpp
    | Goal.Fdp _ -> Some found.Fdp
    | Goal.LeastMse -> None

let private errorOf (measured: Measured) : float = defaultArg measured.StandardError 0.0

/// A few runs down all the strengths, until they are clearly past the goal. On the way to a TPP, they give up if the FDP
/// is clearly above one that another shape has reached, because the weakest strengths cost the most.
let scout
    (control: Control)
    (planting: Planting)
    (goal: Goal, fdpToBeat: float)
    (seeds: int[])
    (shape: Shape)
    : Result<Found, SlopeError> =
    let leastError = ref infinity
    let isPast = ref false
    let rungsPast = ref 0

    let isEnough (rung: Recovery[]) : bool =
        let lowerBound (read: Recovery -> float) : float =
            let measured = Ladder.measured read rung
            measured.Mean - Margin * errorOf measured

        let error = (Ladder.measured _.Mse rung).Mean
        leastError.Value <- min leastError.Value error

        let power = (Ladder.measured _.Tpp rung).Mean

        isPast.Value <-
            match goal with
            | Goal.Tpp tpp ->
                rungsPast.Value <- if power >= tpp then rungsPast.Value + 1 else 0
                lowerBound _.Tpp >= tpp || rungsPast.Value > WindowRungs
            | Goal.Fdp budget -> lowerBound _.Fdp > budget
            | Goal.LeastMse -> error > ClearRise * leastError.Value

        match goal with
        | Goal.Tpp tpp -> isPast.Value || (power >= 0.5 * tpp && lowerBound _.Fdp > fdpToBeat)
        | Goal.Fdp _ -> isPast.Value || power >= 1.0
        | Goal.LeastMse -> isPast.Value

    Ladder.descend control planting seeds isEnough shape
    |> Result.map (fun ladder ->
        {
            Shape = shape
            Ladder = ladder
            Place = snd (locate goal 0.0 ladder)
            Floor = if isPast.Value then 0.0 else Array.last ladder.Strengths
        })

/// Whether the runs so far leave it open that the shape reaches the goal.
let isPromising (goal: Goal) (found: Found) : bool =
    match goal with
    | Goal.Tpp tpp -> found.Tpp.Mean + Margin * errorOf found.Tpp >= tpp - Shortfall
    | _ -> true

let private selects (run: Recovery) : float =
    if run.Tpp + run.Fdp > 0.0 then 1.0 else 0.0

/// Any FDP budget is kept by selecting nothing. This is how far the share of runs that select falls short of most
/// of them, and of enough that the empty ones lower the mean FDP by no more than a little.
let private emptiness (ladder: Ladder) (place: float) : float =
    let fdp = (Ladder.at place _.Fdp ladder).Mean
    max 0.0 (max 0.5 (fdp / (fdp + Flattery)) - (Ladder.at place selects ladder).Mean)

let meets (goal: Goal) (found: Found) : bool =
    match goal with
    | Goal.Tpp tpp -> found.Tpp.Mean >= tpp - Shortfall
    | Goal.Fdp budget ->
        found.Fdp.Mean <= budget * (1.0 + Rounding)
        && emptiness found.Ladder found.Place = 0.0
    | Goal.LeastMse -> true

/// Whether the TPP has yet to level off.
let private isRising (ladder: Ladder) : bool =
    let tpps = means _.Tpp ladder
    tpps[0] = 0.0 || Array.last tpps > tpps[0] + 0.5 * Shortfall

let private window (strongest: float) (weakest: float) : float[] =
    Array.init WindowRungs (fun rung -> strongest * (weakest / strongest) ** (float rung / float (WindowRungs - 1)))

let private movedTo (goal: Goal) (found: Found) (ladder: Ladder) : Found =
    { found with
        Ladder = ladder
        Place = snd (locate goal 0.0 ladder)
    }

/// Other runs, over the strengths that the earlier ones leave in doubt.
let refine
    (control: Control)
    (planting: Planting)
    (goal: Goal)
    (seeds: int[])
    (earlier: Found)
    : Result<Found, SlopeError> =
    let upper, lower =
        match fixedQuantity goal earlier with
        | Some quantity ->
            let reach = Margin * errorOf quantity
            snd (locate goal -reach earlier.Ladder), snd (locate goal reach earlier.Ladder)
        | None -> earlier.Place - 1.5, earlier.Place + 1.5

    let over (strengths: float[]) : Result<Ladder, SlopeError> =
        Ladder.across control planting seeds strengths earlier.Shape

    let move (ladder: Ladder) : Result<Ladder, SlopeError> option =
        let strongest, weakest = ladder.Strengths[0], Array.last ladder.Strengths
        let widened = (strongest / weakest) ** 1.5

        match fst (locate goal 0.0 ladder) with
        | Side.Stronger -> Some(over (window (strongest * widened) ladder.Strengths[1]))
        | Side.Weaker when weakest > earlier.Floor && (goal.IsLeastMse || isRising ladder) ->
            Some(over (window ladder.Strengths[WindowRungs - 2] (max earlier.Floor (weakest / widened))))
        | _ -> None

    window
        (Ladder.strengthAt (min upper earlier.Place - 0.5) earlier.Ladder)
        (Ladder.strengthAt (max lower earlier.Place + 0.5) earlier.Ladder)
    |> over
    |> repeat MostMoves move
    |> Result.map (movedTo goal earlier)

/// Refines, and then splits a step at the goal that is too steep for a straight line, as where a shared class enters.
let sharpen
    (control: Control)
    (planting: Planting)
    (goal: Goal)
    (seeds: int[])
    (earlier: Found)
    : Result<Found, SlopeError> =
    let zoom (found: Found) : Result<Found, SlopeError> option =
        let upper = floor found.Place

        let level (place: float) : float =
            fixedQuantity goal { found with Place = place }
            |> Option.fold (fun _ quantity -> quantity.Mean) 0.0

        if found.Place = upper || level (upper + 1.0) - level upper <= Smooth then
            None
        else
            let strengths =
                window (Ladder.strengthAt upper found.Ladder) (Ladder.strengthAt (upper + 1.0) found.Ladder)

            Ladder.across control planting seeds strengths found.Shape
            |> Result.map (movedTo goal found)
            |> Some

    refine control planting goal seeds earlier |> repeat MostZooms zoom

/// The strength of the least FDP, among those at which enough runs select something.
let mostCautious (control: Control) (planting: Planting) (seeds: int[]) (shape: Shape) : Result<Found, SlopeError> =
    result {
        let! scouted =
            Ladder.descend
                control
                planting
                (Array.truncate (2 * WindowRungs) seeds)
                (Array.forall (selects >> (=) 1.0))
                shape

        let last = float scouted.Rungs.Length

        let strengths =
            Array.init (2 * WindowRungs) (fun rung -> Ladder.strengthAt (last - 3.0 + 0.5 * float rung) scouted)

        let! ladder = Ladder.across control planting seeds strengths shape

        let place, _ =
            means _.Fdp ladder
            |> Array.indexed
            |> Array.minBy (fun (rung, fdp) -> emptiness ladder (float rung), fdp)

        return
            {
                Shape = shape
                Ladder = ladder
                Place = float place
                Floor = 0.0
            }
    }

/// What the goal wants to be low, in each run. A run that lands off the goal is moved back to it along the ladder's
/// own slope, so that two shapes on the same runs can be compared as pairs. A run that selects nothing costs 1: its FDP
/// of 0 would otherwise favour shapes that select everything or nothing.
let costs (goal: Goal) (found: Found) : float[] =
    let adjusted (wanted: Recovery -> float) (held: Recovery -> float) : float[] =
        let rise (read: Recovery -> float) : float =
            Array.last (means read found.Ladder) - (means read found.Ladder).[0]

        let slope = if rise held > 0.0 then rise wanted / rise held else 0.0
        let level = (Ladder.at found.Place held found.Ladder).Mean

        (Ladder.at found.Place (fun run -> wanted run - slope * (held run - level) + 1.0 - selects run) found.Ladder)
            .Values

    match goal with
    | Goal.Tpp _ -> adjusted _.Fdp _.Tpp
    | Goal.Fdp _ -> adjusted (fun run -> -run.Tpp) _.Fdp
    | Goal.LeastMse -> (Ladder.at found.Place _.Mse found.Ladder).Values

/// Lower is better. Shapes that miss the goal come after all that meet it, the nearest first.
let rank (goal: Goal) (found: Found) : int * float =
    match goal with
    | _ when meets goal found -> 0, Array.average (costs goal found)
    | Goal.Fdp _ -> 1, emptiness found.Ladder found.Place
    | _ -> 1, -found.Tpp.Mean
