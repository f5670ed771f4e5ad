namespace Slope.Core.Planning

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling
open Slope.Core.Theory
open Slope.Core.Posterior
open Slope.Core.Discovery

/// Many possible studies of one signal, each as a function of its rows. `StudyPlan.at` reads a forecast from them.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type StudyPlan internal (q: float, baseRows: int, signal: LearnedSignal option, studies: PossibleStudy[]) =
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
        let discoveries, power = studies |> Array.map _.Found(float rows) |> Array.unzip
        let explained = studies |> Array.map _.Explained(float rows)
        StudyForecast(rows, CredibleInterval.Of discoveries, CredibleInterval.Of power, CredibleInterval.Of explained)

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

    /// Selection in the pilot gives only a rough count, so its chains are this short.
    [<Literal>]
    let private PilotIterations = 64

    /// The sizes among which the rows needed are sought: those of two digits, up to 99 million.
    let private roundSizes: int[] =
        [|
            for power in 0..6 do
                for digits in LeastRows..99 -> digits * pown 10 power
        |]

    let internal checkGoal (goal: StudyGoal) : Result<unit, SlopeError> =
        match goal with
        | StudyGoal.Discoveries count -> requireCount "discoveries" "The number of discoveries to reach" count
        | StudyGoal.Power share ->
            require
                (share > 0.0 && share <= 1.0)
                "power"
                $"The power to reach must be above 0 and at most 1, but it is {show share}."
        | StudyGoal.Explained share -> requireProperFraction "explained" "The share for a fit to explain" share

    /// The rows to simulate on, with zeros for a response: the reference if it has more than the pilot, and else the pilot's.
    let private realRows (settings: FitSettings) (reference: Matrix option) (pilot: Data) : Result<Data, SlopeError> =
        let offered, least =
            defaultArg reference pilot.X, LeastRealRows + settings.Keep.Length

        let rows = if offered.Rows > pilot.X.Rows then offered else pilot.X

        result {
            do!
                require
                    (pilot.RowWeights.IsNone && pilot.Times.IsNone)
                    "data"
                    "A plan is for independent rows that count equally, as selection is, so it takes no weights and no order."

            do!
                require
                    (offered.Columns = pilot.X.Columns)
                    "reference"
                    $"The reference has {offered.Columns} columns, but the data has {pilot.X.Columns}."

            do!
                require
                    (rows.Rows >= least)
                    "data"
                    $"A plan needs at least {least} real rows here, but there are {rows.Rows}."

            let! plain = Data.createWithMissing rows (Array.zeroCreate rows.Rows)
            do! FitChecks.check settings plain

            return
                { plain with
                    Categories = pilot.Categories
                }
        }

    let private setupOn (settings: FitSettings) (control: Control) (data: Data) : Result<SelectionSetup, SlopeError> =
        let design = DesignMatrix.create settings false data

        require (design.PenalizedSlots > 0) "features" "Every column is constant or kept, so none can carry a signal."
        |> Result.map (fun () -> SelectionSetup.create settings control Detection.Cut data design)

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
        let plain = FitChecks.keptOnly settings data

        result {
            do! Data.requirePlainResponse "A plan" data

            do!
                require
                    (settings.Family.IsGaussian || settings.Family.IsBinomial)
                    "family"
                    "A plan learns its signal from numbers or two classes only, so the family must be gaussian or binomial. For another response, give the number of signals and the share that they explain."

            let! real = realRows plain reference data
            let stage (from: float) (until: float) : Control = Workers.during from until control

            let! found =
                Discoveries.selectFor
                    (PilotIterations, PilotIterations)
                    { plain with Family = settings.Family }
                    (stage 0.0 0.1)
                    q
                    Detection.Cut
                    data

            let! signal =
                LearnedSignal.learnWith iterations None settings (stage 0.1 0.55) seed data

            let! setup =
                if real.X.Rows = data.X.Rows then
                    Ok
                        { found.Setup with
                            Family = Family.Gaussian
                        }
                else
                    setupOn plain (stage 0.55 0.6) real

            let all = signal.Posterior.Signals
            let draws = Array.init Studies (fun index -> all[index * all.Length / Studies])
            let! studies = PossibleStudy.simulate plain (stage 0.6 1.0) seed q real setup draws

            let calibrated =
                PilotCalibration.apply (SeededRandom.stream seed Studies) data.X.Rows found.Found.Length studies

            return StudyPlan(q, data.X.Rows, Some signal, calibrated)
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
        let plain = FitChecks.keptOnly settings data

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
            do! FdrSelection.checkRate q
            do! requireCount "signals" "The number of signals" signals
            do! requireProperFraction "explained" "The share explained" explained
            let! real = realRows plain reference data
            let! setup = setupOn plain (Workers.during 0.0 0.1 control) real
            let design = setup.Design

            do!
                require
                    (signals <= design.PenalizedSlots)
                    "signals"
                    $"""There are {signals} signals, but only {Summary.counted design.PenalizedSlots "feature"} that can carry one."""

            let! studies =
                PossibleStudy.simulate
                    plain
                    (Workers.during 0.1 1.0 control)
                    seed
                    q
                    real
                    setup
                    (Array.init Studies (draw design))

            return StudyPlan(q, real.X.Rows, None, studies)
        }

    /// The forecast for a study of this many rows in all.
    let at (rows: int) (plan: StudyPlan) : Result<StudyForecast, SlopeError> =
        require (rows >= LeastRows) "rows" $"A study needs at least {LeastRows} rows, but {rows} are asked for."
        |> Result.map (fun () -> plan.At rows)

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
