/// The façade's values for the core's, to save or to report. Those of data from `ToCore` have its names, and others
/// number their features from 1. Arguments that do not belong together raise an ArgumentException.
[<RequireQualifiedAccess>]
module Slope.FSharp.ToFacade

open Slope.Core
open Slope.Core.Discovery
open Slope.Core.Planning
open Slope.Core.Posterior
open Slope.Core.Simulation
open Slope.Core.Theory

/// The data as a data set. Penalty factors, and categories that `Data.withCategories` marked, are no part of it.
let dataset (data: Data) : Slope.Dataset = Slope.CoreValues.DatasetOf data

/// The model of a fit, from the settings and the data that gave it. For a blend, `tuning` keeps the members too.
let model (settings: FitSettings) (data: Data) (fit: Fit) : Slope.SlopeModel =
    Slope.CoreValues.Model(settings, data, fit)

/// The models of a path, from the settings and the data that gave it.
let path (settings: FitSettings) (data: Data) (fits: Fit[]) : Slope.SlopePath =
    if Array.isEmpty fits then
        invalidArg (nameof fits) "A path needs at least one fit."

    Slope.CoreValues.Path(settings, data, fits)

/// The tuned model, with its scores and warnings.
let tuning (validation: Validation) : Slope.TuneResult = Slope.CoreValues.Tuning validation

/// The discoveries, by name.
let selection (found: Discoveries) : Slope.SelectionResult = Slope.CoreValues.Selection found

/// The discoveries that a check was run for, with its outcome.
let checkedSelection (check: PlantedCheck) : Slope.SelectionResult = Slope.CoreValues.Selection check

/// A learned signal, by name, from the settings and the data that gave it.
let signal (settings: FitSettings) (data: Data) (signal: LearnedSignal) : Slope.SignalResult =
    Slope.CoreValues.Signal(settings, data, signal)

/// The same plan, from the settings and the data that gave it.
let plan (settings: FitSettings) (data: Data) (plan: StudyPlan) : Slope.StudyPlan =
    Slope.CoreValues.Plan(settings, data, plan)

/// The same penalty.
let penalty (penalty: Penalty) : Slope.Penalty = Slope.Penalty penalty

/// The same prior.
let prior (prior: Prior) : Slope.Prior = Slope.Prior prior

/// The same setting.
let setting (setting: Setting) : Slope.TheorySetting = Slope.CoreValues.Setting setting

/// The same prediction.
let prediction (prediction: Prediction) : Slope.TheoryPrediction = Slope.TheoryPrediction prediction

/// The same curves.
let tradeoff (curves: TradeoffCurves) : Slope.TradeoffCurves = Slope.TradeoffCurves curves

/// The same goal.
let goal (goal: Goal) : Slope.DesignGoal = Slope.DesignGoal goal

/// The same design.
let design (design: Design) : Slope.PenaltyDesign = Slope.PenaltyDesign design

/// The same design, with what it did on the given columns.
let correctedDesign (design: CorrectedDesign) : Slope.PenaltyDesign = Slope.PenaltyDesign design

/// The same simulation.
let simulation (result: SimulationResult) : Slope.SimulationResult =
    Slope.SimulationResult(result, reusedRuns = 0)
