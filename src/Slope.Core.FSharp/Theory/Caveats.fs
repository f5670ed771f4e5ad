/// Warnings for given columns on which the theory is known to be inaccurate.
module internal Slope.Core.Theory.Caveats

open Slope.Core

/// The fraction of repeated columns that gets a warning. On real columns, the predicted TPP is off by 0.2 to 0.6 when
/// half are repeats, and by about 0.1 when a seventh are.
[<Literal>]
let private ManyCopies = 0.3

/// A prior is mostly of one sign if its squared mean is this share of its mean square.
[<Literal>]
let private OneSigned = 0.25

/// Columns count as correlated if the variance of their eigenvalues exceeds 1/δ, that of independent columns, by this
/// much.
[<Literal>]
let private ExcessVariance = 0.2

[<Literal>]
let private MinSize = 50

[<Literal>]
let private MinSignals = 10

let private ofColumns (setting: Setting) (columns: GivenColumns) (signs: Signs) : string list =
    let signals = setting.Epsilon * float columns.Features
    let variance = 1.0 / (columns.Spectrum.Coefficients 0.0).Delta

    [
        if columns.CopyShare >= ManyCopies then
            $"About {round (100.0 * columns.CopyShare)}%% of the columns are near copies of others, with a correlation of {show GivenColumns.CopyCorrelation} or more. The theory is known to fail there, mostly in the TPP."
        if
            signs = Signs.OfPrior
            && pown (Prior.mean setting.Prior) 2 >= OneSigned * Prior.meanSquare setting.Prior
            && variance > 1.0 / setting.Delta + ExcessVariance
        then
            "Effects of one sign reinforce or cancel each other on correlated columns, and the theory sees only their sizes."
        if min columns.Rows columns.Features < MinSize || signals < float MinSignals - 0.5 then
            $"The problem is small ({columns.Rows} by {columns.Features}, with {max 1.0 (round signals)} nonzero), and the theory is a limit of large ones, so the prediction is rough."
    ]

/// A sentence for each known cause of failure that the setting has.
let ofSetting (setting: Setting) : string list =
    match setting.Dependence with
    | Dependence.Given(columns, PlantedSignals.FromPrior signs) -> ofColumns setting columns signs
    | Dependence.Given(columns, PlantedSignals.FromDraws _) -> ofColumns setting columns Signs.Random
    | _ -> []
