namespace Slope.Core.Planning

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Theory
open Slope.Core.Posterior
open Slope.Core.Discovery

/// What one possible study finds at some number of rows.
[<Struct>]
type internal StudyResult =
    {
        Discoveries: float
        Power: float
        Explained: float
    }

/// Many possible studies of one signal, each as a function of its rows. `StudyPlan.at` reads a forecast from them.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type StudyPlan internal (q: float, baseRows: int, signal: LearnedSignal option, studies: (float -> StudyResult)[]) =
    /// The forecasts were checked up to about this many times the rows behind them.
    [<Literal>]
    let Reach = 5

    /// The false discovery rate of the discoveries.
    member _.Q: float = q

    /// The signal, unless it was given.
    member _.Learned: LearnedSignal option = signal

    /// A forecast for more rows than this is a guess. It is five times the rows of the pilot, or for a given signal five
    /// times the rows at hand.
    member _.Limit: int = int (min (int64 Int32.MaxValue) (int64 Reach * int64 baseRows))

    member internal _.BaseRows: int = baseRows

    member internal _.At(rows: int) : StudyForecast =
        let results = studies |> Array.map (fun study -> study (float rows))

        let range (read: StudyResult -> float) : CredibleInterval =
            CredibleInterval.Of(Array.map read results)

        StudyForecast(rows, range _.Discoveries, range _.Power, range _.Explained)

    member internal this.Printed: string =
        let row (rows: int) : string[] =
            let forecast = this.At rows

            [|
                Summary.whole (int64 rows)
                string forecast.Discoveries
                string forecast.Power
                string forecast.Explained
            |]

        [| "rows"; $"discoveries at an FDR of {show q}"; "power"; "explained" |]
        :: List.map row [ baseRows; this.Limit / 2; this.Limit ]
        |> Summary.table
        |> Summary.lines

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Forecasts what a study of any size would find. The state evolution gives each curve, and simulations on real rows
/// correct it. The simulations are of a numeric response with normal noise.
[<RequireQualifiedAccess>]
module StudyPlan =
    /// With this many possible studies, the chance that a range leaves out is known to 0.015.
    [<Literal>]
    let private Studies = 400

    /// The fewest rows of a study.
    [<Literal>]
    let internal LeastRows = 10

    /// The rows that the simulations need, beyond one for each kept column.
    [<Literal>]
    let private LeastRealRows = 20

    /// The sizes of the effects that a pilot does not find come from the sampler's prior, which may be wrong. So the
    /// discoveries of a learned signal get this standard deviation in the log of the rows. Without it, the ranges for 25 equal
    /// effects in wheat's columns end just below the result in 3 runs of 10.
    [<Literal>]
    let private PriorError = 0.35

    /// Selection's usual correlation for joining columns.
    [<Literal>]
    let private Cut = 0.5

    /// The sizes among which the rows needed are sought: those of two digits, up to 99 million.
    let private roundSizes: int[] =
        [|
            for power in 0..6 do
                for digits in LeastRows..99 -> digits * pown 10 power
        |]

    let private nothing: StudyResult =
        {
            Discoveries = 0.0
            Power = 0.0
            Explained = 0.0
        }

    let internal checkRows (rows: int) : Result<unit, SlopeError> =
        require (rows >= LeastRows) "rows" $"A study needs at least {LeastRows} rows, but {rows} are asked for."

    let internal checkGoal (goal: StudyGoal) : Result<unit, SlopeError> =
        match goal with
        | StudyGoal.Discoveries count -> requireCount "discoveries" "The number of discoveries to reach" count
        | StudyGoal.Power share ->
            require
                (share > 0.0 && share <= 1.0)
                "power"
                $"The power to reach must be above 0 and at most 1, but it is {show share}."
        | StudyGoal.Explained share -> requireProperFraction "explained" "The share for a fit to explain" share

    /// The real rows with no response, and their standardized columns.
    let private prepare
        (settings: FitSettings)
        (q: float)
        (rows: Matrix)
        (categories: int[][])
        : Result<Data * DesignMatrix, SlopeError> =
        result {
            do! FdrSelection.checkRate q
            let! plain = Data.createWithMissing rows (Array.zeroCreate rows.Rows)
            let data = { plain with Categories = categories }
            do! FitChecks.check settings data
            let design = DesignMatrix.create settings false data
            let least = LeastRealRows + design.Views.Length - design.PenalizedSlots

            do!
                require
                    (rows.Rows >= least)
                    "data"
                    $"A plan needs at least {least} real rows here, but there are {rows.Rows}."

            do!
                require
                    (design.PenalizedSlots > 0)
                    "features"
                    "Every column is constant or kept, so none can carry a signal."

            return data, design
        }

    /// One possible study for each draw.
    let private simulate
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (q: float)
        (data: Data, design: DesignMatrix)
        (priorError: float)
        (draws: SignalDraw[])
        : Result<(float -> StudyResult)[], SlopeError> =
        let hasSignal (draw: SignalDraw) : bool = draw.Explained > 0.0

        let possibleStudies
            (levels: FitForecast.NoiseLevel[])
            (detection: DiscoveryForecast.Detection)
            : (float -> StudyResult)[] =
            let standardError = FitForecast.measurementError levels

            let study (random: Random) (draw: SignalDraw) : float -> StudyResult =
                let theory = LearningCurve.independentError design.PenalizedSlots draw

                let error, luck =
                    FitForecast.curve random levels theory draw, Variates.normal random

                let found =
                    DiscoveryForecast.curve
                        random
                        detection
                        (LearningCurve.overRows (LearningCurve.noiseOf draw) theory)
                        draw

                let scale = exp (priorError * Variates.normal random)

                fun rows ->
                    let (discoveries, power), explained =
                        found (scale * rows), draw.Explained * (1.0 - error rows)

                    {
                        Discoveries = discoveries
                        Power = power
                        Explained = Math.Clamp(explained + luck * standardError explained rows, 0.0, 1.0)
                    }

            Workers.init (Workers.during 0.9 1.0 control) draws.Length (fun index ->
                if hasSignal draws[index] then
                    study (SeededRandom.stream (SeededRandom.derive seed -1) index) draws[index]
                else
                    fun _ -> nothing)

        match Array.filter hasSignal draws with
        | [||] -> Ok [| fun _ -> nothing |]
        | signals ->
            result {
                let! levels =
                    FitForecast.simulate
                        (Workers.during 0.0 0.2 control)
                        (SeededRandom.derive seed -2)
                        settings
                        data
                        design
                        signals

                let! detection =
                    DiscoveryForecast.simulate
                        (Workers.during 0.2 0.9 control)
                        (SeededRandom.derive seed -3)
                        q
                        settings
                        Cut
                        data
                        design

                return possibleStudies levels detection
            }

    let private plainSettings (settings: FitSettings) (data: Data) : FitSettings =
        { FitSettings.Default with
            Keep = (FitChecks.effective settings data).Keep
        }

    let private checkPilot (data: Data) : Result<unit, SlopeError> =
        require
            (data.RowWeights.IsNone && data.Times.IsNone)
            "data"
            "A plan is for independent rows that count equally, as selection is, so it takes no weights and no order."

    /// The reference, if it has more rows than the pilot.
    let private realRows (reference: Matrix option) (data: Data) : Result<Matrix, SlopeError> =
        let rows = defaultArg reference data.X

        require
            (rows.Columns = data.X.Columns)
            "reference"
            $"The reference has {rows.Columns} columns, but the data has {data.X.Columns}."
        |> Result.map (fun () -> if rows.Rows > data.X.Rows then rows else data.X)

    /// As `learn`, with exactly this many iterations in each chain if a number is given.
    let internal learnWith
        (iterations: int option)
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (q: float)
        (reference: Matrix option)
        (data: Data)
        : Result<StudyPlan, SlopeError> =
        let plain = plainSettings settings data

        result {
            do! checkPilot data
            let! rows = realRows reference data
            let! prepared = prepare plain q rows data.Categories

            let! signal =
                LearnedSignal.learnWith iterations settings (Workers.during 0.0 0.5 control) seed data

            let all = signal.Posterior.Signals
            let draws = Array.init Studies (fun index -> all[index * all.Length / Studies])

            let! studies =
                simulate plain (Workers.during 0.5 1.0 control) seed q prepared PriorError draws

            return StudyPlan(q, data.X.Rows, Some signal, studies)
        }

    /// Learns the signal from a pilot's response, and plans for discoveries at the false discovery rate q. Of the settings
    /// only the family and the kept columns count. A reference has more rows of the same columns, and no response.
    let learn
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (q: float)
        (reference: Matrix option)
        (data: Data)
        : Result<StudyPlan, SlopeError> =
        learnWith None settings control seed q reference data

    /// The same for a signal that is given: so many effects at random places, with sizes from a prior and random signs,
    /// which explain a share of the variance. The data's response is not used.
    let assume
        (signals: int, prior: Prior, explained: float)
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (q: float)
        (reference: Matrix option)
        (data: Data)
        : Result<StudyPlan, SlopeError> =
        let plain = plainSettings settings data

        let draw (design: DesignMatrix) (index: int) : SignalDraw =
            let random = SeededRandom.stream seed index

            {
                Features =
                    Array.init design.PenalizedSlots (fun slot -> design.Views[slot].Column)
                    |> Array.randomSampleWith random signals
                Effects = Array.init signals (fun _ -> float (2 * random.Next 2 - 1) * Prior.draw random prior)
                Sigma = sqrt (1.0 - explained)
                Explained = explained
            }

        result {
            do! checkPilot data
            do! requireCount "signals" "The number of signals" signals
            do! requireProperFraction "explained" "The share explained" explained
            let! rows = realRows reference data
            let! real, design = prepare plain q rows data.Categories

            do!
                require
                    (signals <= design.PenalizedSlots)
                    "signals"
                    $"""There are {signals} signals, but only {Summary.counted design.PenalizedSlots "feature"} that can carry one."""

            let! studies =
                simulate plain control seed q (real, design) 0.0 (Array.init Studies (draw design))

            return StudyPlan(q, rows.Rows, None, studies)
        }

    /// The forecast for a study of this many rows in all.
    let at (rows: int) (plan: StudyPlan) : Result<StudyForecast, SlopeError> =
        checkRows rows |> Result.map (fun () -> plan.At rows)

    /// The rows at which the forecast reaches a goal.
    let rowsFor (goal: StudyGoal) (plan: StudyPlan) : Result<RowsNeeded, SlopeError> =
        let reaches (read: CredibleInterval -> float) (rows: int) : bool =
            match goal, plan.At rows with
            | StudyGoal.Discoveries count, forecast -> read forecast.Discoveries >= float count
            | StudyGoal.Power share, forecast -> read forecast.Power >= share
            | StudyGoal.Explained share, forecast -> read forecast.Explained >= share

        // Bisection, between an index that falls short and one that is enough.
        let least (read: CredibleInterval -> float) : int option =
            let halve (short: int, enough: int) : (int * int) option =
                match (short + enough) / 2 with
                | _ when enough - short = 1 -> None
                | middle when reaches read roundSizes[middle] -> Some(short, middle)
                | middle -> Some(middle, enough)

            Array.tryItem (snd (iterate roundSizes.Length halve (-1, roundSizes.Length))) roundSizes

        checkGoal goal
        |> Result.map (fun () ->
            let estimate = least _.Estimate

            let isKnown =
                plan.Learned
                |> Option.forall (fun signal ->
                    signal.ShowsSignal && estimate |> Option.exists (fun rows -> rows <= plan.Limit))

            RowsNeeded(estimate, least _.Upper, least _.Lower, isKnown))
