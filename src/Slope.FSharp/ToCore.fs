/// The core's values for the façade's. Nothing large is copied.
[<RequireQualifiedAccess>]
module Slope.FSharp.ToCore

open Slope.Core
open Slope.Core.Posterior
open Slope.Core.Theory

/// A data set's features and response, with any weights, offsets, order and events. It keeps their names, for
/// `ToFacade`. Classes that are text are numbered from 0, in the order of their labels.
let data (dataset: Slope.Dataset) : Data =
    Slope.CoreValues.DataOf(dataset, asClasses = false)

/// As `data`, for classes that are written as numbers, such as −1 and 1. They are numbered from 0, the least first.
let classes (dataset: Slope.Dataset) : Data =
    Slope.CoreValues.DataOf(dataset, asClasses = true)

/// A data set's features. It needs no response.
let matrix (dataset: Slope.Dataset) : Matrix = dataset.Matrix

/// A model's fit, which knows its features by their places in `FeatureNames`, and its classes by theirs in `ClassLabels`.
let fit (model: Slope.SlopeModel) : Fit = model.Fit

/// The same learned signal, which knows its features by their places.
let signal (signal: Slope.SignalResult) : LearnedSignal = signal.Value

/// The same penalty.
let penalty (penalty: Slope.Penalty) : Penalty = penalty.Value

/// The same prior.
let prior (prior: Slope.Prior) : Prior = prior.Value

/// The same setting.
let setting (setting: Slope.TheorySetting) : Setting = setting.Value

/// The same prediction.
let prediction (prediction: Slope.TheoryPrediction) : Prediction = prediction.Value
