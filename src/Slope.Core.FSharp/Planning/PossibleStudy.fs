namespace Slope.Core.Planning

open System
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Theory
open Slope.Core.Discovery

/// One way that a study may turn out, for one signal and one draw of everything that is in doubt. Its figures are
/// functions of its rows.
[<NoComparison; NoEquality>]
type internal PossibleStudy =
    {
        /// The discoveries, and their power.
        Found: float -> float * float
        /// The share that a tuned fit explains in new rows.
        Explained: float -> float
    }

module internal PossibleStudy =
    let private withoutSignal: PossibleStudy =
        {
            Found = fun _ -> 0.0, 0.0
            Explained = fun _ -> 0.0
        }

    let private create
        (levels: FitForecast.NoiseLevel[])
        (detection: Detection.Detectability)
        (random: Random)
        (draw: SignalDraw)
        : PossibleStudy =
        let theory = LearningCurve.independentError detection.Features draw

        let error, luck =
            FitForecast.curve random levels theory draw, Variates.normal random

        let standardError = FitForecast.measurementError levels

        {
            Found =
                DiscoveryForecast.curve
                    random
                    detection
                    (LearningCurve.overRows (LearningCurve.noiseOf draw) theory)
                    draw
            Explained =
                fun rows ->
                    let explained = draw.Explained * (1.0 - error rows)
                    Math.Clamp(explained + luck * standardError explained rows, 0.0, 1.0)
        }

    /// One possible study for each draw, after the simulations on the real rows of a setup.
    let simulate
        (settings: FitSettings)
        (control: Control)
        (seed: int)
        (q: float)
        (data: Data)
        (setup: SelectionSetup)
        (draws: SignalDraw[])
        : Result<PossibleStudy[], SlopeError> =
        let hasSignal (draw: SignalDraw) : bool = draw.Explained > 0.0
        let seedOf (stage: int) : int = SeededRandom.derive seed -stage

        match Array.filter hasSignal draws with
        | [||] -> Ok [| withoutSignal |]
        | signals ->
            result {
                let! levels =
                    FitForecast.simulate
                        (Workers.during 0.0 0.2 control)
                        (seedOf 1)
                        settings
                        data
                        setup.Design
                        setup.KeptBasis
                        signals

                let! detection =
                    Detection.simulate (Workers.during 0.2 0.9 control) (seedOf 2) q settings data setup

                return
                    Workers.init (Workers.during 0.9 1.0 control) draws.Length (fun index ->
                        if hasSignal draws[index] then
                            create levels detection (SeededRandom.stream (seedOf 3) index) draws[index]
                        else
                            withoutSignal)
            }
