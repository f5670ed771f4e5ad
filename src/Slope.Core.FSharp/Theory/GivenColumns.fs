namespace Slope.Core.Theory

open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Scaling

/// A user's own columns, standardized as a fit does it, for the theory to describe and for signals to be planted in.
[<Sealed; StructuredFormatDisplay("{Printed}")>]
type GivenColumns
    internal
    (
        data: Data,
        design: DesignMatrix,
        kept: float[][],
        spectrum: Spectrum,
        copyShare: float,
        meanCorrelation: float,
        meanVariance: float
    ) =
    /// n.
    member _.Rows: int = design.Store.Rows

    /// p, which leaves out the constant and the kept columns.
    member _.Features: int = design.PenalizedSlots

    /// The eigenvalues of their correlation matrix, after any kept columns are regressed out.
    member _.Spectrum: Spectrum = spectrum

    /// Whether the spectrum is an estimate, as it is beyond 2,500 in both dimensions.
    member _.IsEstimated: bool = ColumnSpectrum.size design > ColumnSpectrum.MaxExact

    /// The share of the columns that repeat others, with a correlation of 0.98 or more in size, from a sample of them.
    member _.CopyShare: float = copyShare

    /// The columns, with a response of zeros.
    member internal _.Data: Data = data

    member internal _.Design: DesignMatrix = design

    /// The slot of each column that is penalized, and −1 for the others.
    member val internal Slots: int[] = DesignMatrix.penalizedSlotsOf design

    /// The mean correlation over all pairs of columns.
    member internal _.MeanCorrelation: float = meanCorrelation

    /// The mean variance that the kept columns leave in the others.
    member internal _.MeanVariance: float = meanVariance

    /// The standard deviation that the kept columns leave in a response.
    member internal _.DeviationOf(response: float[]) : float =
        let struct (_, deviation) =
            KeptBasis.residual design.Weights kept response
            |> DesignMatrix.meanAndDeviationOf design.Weights

        deviation

    member internal this.Printed: string =
        $"{this.Rows} rows, {this.Features} features, {spectrum}"

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Computes what the theory needs to know of a matrix.
[<RequireQualifiedAccess>]
module GivenColumns =
    [<Literal>]
    let internal CopyCorrelation = 0.98

    [<Literal>]
    let private SampledColumns = 64

    /// Estimates the fraction of the columns that repeat others. A set of k near copies counts as k − 1 repeats, so
    /// large sets, which mislead the theory most, count for more than pairs do.
    let private copyShare (control: Control) (design: DesignMatrix) : float =
        let slots = Array.init design.PenalizedSlots id

        let sample =
            slots
            |> Array.randomSampleWith (SeededRandom.stream 1 0) (min SampledColumns slots.Length)

        sample
        |> Workers.map control (fun slot ->
            let copies =
                DesignMatrix.product design [| slot |] [| 1.0 |]
                |> DesignMatrix.correlations design slots
                |> Array.sumBy (fun correlation -> if abs correlation >= CopyCorrelation then 1.0 else 0.0)

            1.0 - 1.0 / max 1.0 copies)
        |> Array.average

    /// The sum of the columns has the variance p + p·(p − 1)·(the mean correlation).
    let private meanCorrelation (design: DesignMatrix) : float =
        let count = design.PenalizedSlots

        let sums =
            DesignMatrix.product design (Array.init count id) (Array.create count 1.0)

        let variance = Vectors.dot sums sums / float sums.Length

        (variance / float count - 1.0) / float (max 1 (count - 1))

    /// As `create`, where a fit leaves some columns unpenalized. No signal is planted in those.
    let keeping (keep: int list) (control: Control) (features: Matrix) : Result<GivenColumns, SlopeError> =
        result {
            do!
                require
                    (features.Rows >= 2)
                    "features"
                    $"Columns need at least 2 rows to have correlations, but these have {features.Rows}."

            let! data = Data.createWithMissing features (Array.zeroCreate features.Rows)
            let settings = { FitSettings.Default with Keep = keep }
            do! FitChecks.check settings data
            let design = DesignMatrix.create settings false data
            let kept = (KeptBasis.create design).Vectors

            do!
                require
                    (design.PenalizedSlots > 0)
                    "features"
                    $"""Every column is constant{if keep.IsEmpty then "" else " or kept"}, so none can carry a signal."""

            let meanVariance = ColumnSpectrum.meanVariance kept design

            do!
                require
                    (meanVariance > Vectors.Rounding * float features.Rows)
                    "keep"
                    "The kept columns determine all of the others, so none can carry a signal."

            let measure =
                if ColumnSpectrum.size design > ColumnSpectrum.MaxExact then
                    ColumnSpectrum.estimate
                else
                    ColumnSpectrum.exact

            let spectrum = measure (Workers.during 0.0 0.9 control) kept design
            let copies = copyShare (Workers.during 0.9 1.0 control) design
            return GivenColumns(data, design, kept, spectrum, copies, meanCorrelation design, meanVariance)
        }

    /// The columns of a matrix. NaN is a missing value, which takes its column's mean.
    let create (control: Control) (features: Matrix) : Result<GivenColumns, SlopeError> = keeping [] control features
