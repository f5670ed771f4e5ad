/// Where the theory is known to miss on given columns.
module internal Slope.Core.Theory.Caveats

open Slope.Core

/// On real columns with half of them repeats, the predicted TPP is off by 0.2 to 0.6. With a seventh, by about 0.1.
[<Literal>]
let private ManyCopies = 0.3

/// A prior is mostly of one sign if its squared mean is this share of its mean square.
[<Literal>]
let private Lopsided = 0.25

/// Columns are correlated if their eigenvalues vary by this much more than those of independent ones.
[<Literal>]
let private ExcessVariance = 0.2

[<Literal>]
let private LeastSize = 50

[<Literal>]
let private LeastSignals = 10

let private ofColumns (setting: Setting) (columns: GivenColumns) (signs: Signs) : string list =
    let signals = setting.Epsilon * float columns.Features
    let variance = 1.0 / (columns.Spectrum.Coupling 0.0).Delta

    [
        if columns.CopyShare >= ManyCopies then
            $"About {round (100.0 * columns.CopyShare)}%% of the columns are near copies of others, with a correlation of {show GivenColumns.CopyCorrelation} or more. The theory is known to fail there, mostly in the TPP."
        if
            signs = Signs.OfPrior
            && pown (Prior.mean setting.Prior) 2 >= Lopsided * Prior.meanSquare setting.Prior
            && variance > 1.0 / setting.Delta + ExcessVariance
        then
            "Effects of one sign reinforce or cancel each other on correlated columns, and the theory sees only their sizes."
        if
            min columns.Rows columns.Features < LeastSize
            || signals < float LeastSignals - 0.5
        then
            $"The problem is small ({columns.Rows} by {columns.Features}, with {max 1.0 (round signals)} nonzero), and the theory is a limit of large ones, so the prediction is rough."
    ]

/// A sentence for each known cause of failure that the setting has.
let ofSetting (setting: Setting) : string list =
    match setting.Dependence with
    | Dependence.Given(columns, signs) -> ofColumns setting columns signs
    | _ -> []
