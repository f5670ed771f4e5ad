namespace Slope.Core.Simulation

open System
open System.Threading
open Slope.Core
open Slope.Core.Numerics
open Slope.Core.Inputs
open Slope.Core.Scaling

/// How correlated the columns are, against what independent columns would show at this size.
[<StructuredFormatDisplay("{Printed}")>]
type ColumnCorrelation =
    {
        /// The root mean square of the correlations between pairs of columns.
        Typical: float
        /// What chance alone makes of that, on as many rows.
        ByChance: float
        /// A column's squared correlations with all others, summed, less what chance gives, and averaged over the
        /// columns. It is about 0 for independent columns, and 2ρ²/(1 − ρ²) for AR(ρ).
        Excess: float
        /// Whether the excess is above 0.05, and above four of its standard deviations under independence.
        IsCorrelated: bool
    }

    member internal this.Printed: string =
        $"""The columns {if this.IsCorrelated then
                             "are correlated"
                         else
                             "look independent"}: a typical correlation is {Summary.rough this.Typical}, and chance gives {Summary.rough this.ByChance}."""

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Measures the correlation between columns.
[<RequireQualifiedAccess>]
[<CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module ColumnCorrelation =
    /// A smaller excess, such as that of AR(0.15), costs the intervals little coverage.
    [<Literal>]
    let private HarmlessExcess = 0.05

    [<Literal>]
    let private Deviations = 4.0

    /// On m rows the excess has a standard deviation of 2/m at any p, so a sample of the rows is enough.
    [<Literal>]
    let private MostRows = 512

    [<Literal>]
    let private LeastRows = 64

    /// The bound on m²·p, which takes the sample below the most rows for wide data.
    [<Literal>]
    let private Products = 2e9

    [<Literal>]
    let private PanelColumns = 128

    let private sampledRows (design: DesignMatrix) : int[] =
        let used = Data.usedRows design.Weights

        let count =
            Math.Clamp(int (sqrt (Products / float (max 1 design.Views.Length))), LeastRows, MostRows)

        if used.Length <= count then
            used
        else
            used |> Array.randomSampleWith (SeededRandom.stream 1 0) count |> Array.sort

    /// A column on the sampled rows, at length 1, unless it is flat there.
    let private direction (design: DesignMatrix) (isCentred: bool) (rows: int[]) (view: View) : float[] option =
        let values =
            rows
            |> Array.map (fun row -> (design.Store[row, view.Column] - view.Centre) * view.Scale)
        // Deviations from one value keep a flat column exactly flat.
        let mean =
            if isCentred then
                values[0] + (values |> Array.averageBy (fun value -> value - values[0]))
            else
                0.0

        let length =
            sqrt (values |> Array.sumBy (fun value -> (value - mean) * (value - mean)))

        if length > 0.0 then
            Some(values |> Array.map (fun value -> (value - mean) / length))
        else
            None

    /// The number of columns, the sum of their fourth powers, and ‖ZᵀZ‖², which is ‖ZZᵀ‖² and so costs m²·p.
    let private sums
        (cancellation: CancellationToken)
        (design: DesignMatrix)
        (isCentred: bool)
        (rows: int[])
        : float * float * float =
        let gram = Array.init rows.Length (fun row -> Array.zeroCreate<float>(row + 1))
        let mutable count, fourths = 0, 0.0

        for views in Array.chunkBySize PanelColumns design.Views do
            cancellation.ThrowIfCancellationRequested()
            let columns = views |> Array.choose (direction design isCentred rows)
            let panel = Array.transpose columns
            count <- count + columns.Length

            fourths <-
                fourths
                + (columns
                   |> Array.sumBy (Array.sumBy (fun value -> value * value * value * value)))

            for row in 0 .. panel.Length - 1 do
                for other in 0..row do
                    gram[row][other] <-
                        gram[row][other]
                        + Kernels.dot (ReadOnlySpan panel[row]) (ReadOnlySpan panel[other])

        let squares (lower: float[]) : float =
            2.0 * Kernels.dot (ReadOnlySpan lower) (ReadOnlySpan lower)
            - pown (Array.last lower) 2

        float count, fourths, Array.sumBy squares gram

    /// By how much the squared correlations between the indicators of each category pass those of chance.
    let private withinCategories
        (design: DesignMatrix)
        (isCentred: bool)
        (rows: int[])
        (chance: float)
        (categories: int[][])
        : float =
        let ofCategory (indicators: int[]) : float =
            let directions =
                design.Views
                |> Array.filter (fun view -> Array.contains view.Column indicators)
                |> Array.choose (direction design isCentred rows)

            seq {
                for one in 1 .. directions.Length - 1 do
                    for other in 0 .. one - 1 do
                        2.0
                        * (pown (Kernels.dot (ReadOnlySpan directions[one]) (ReadOnlySpan directions[other])) 2
                           - chance)
            }
            |> Seq.sum

        Array.sumBy ofCategory categories

    /// Under independence E r² = 1/m for any distribution, where centring takes one from m, and
    /// Var r² ≈ 2/m² + κ²/m³ for columns of excess kurtosis κ. The indicators of one of the
    /// given categories count as independent of each other.
    let internal ofDesign
        (cancellation: CancellationToken)
        (isCentred: bool)
        (categories: int[][])
        (design: DesignMatrix)
        : ColumnCorrelation =
        let rows = sampledRows design
        let columns, fourths, squares = sums cancellation design isCentred rows
        let freedom = float rows.Length - (if isCentred then 1.0 else 0.0)
        let others = max 0.0 (columns - 1.0)

        let meanSquare =
            if others = 0.0 then
                0.0
            else
                max
                    0.0
                    (squares
                     - columns
                     - withinCategories design isCentred rows (1.0 / freedom) categories)
                / (columns * others)

        let kurtosis = max 0.0 (float rows.Length * fourths / max 1.0 columns - 3.0)

        let deviation =
            sqrt (2.0 * others / max 1.0 columns * (2.0 + kurtosis * kurtosis / freedom))
            / freedom

        let excess = max 0.0 (others * (meanSquare - 1.0 / freedom))

        {
            Typical = sqrt meanSquare
            ByChance = sqrt (1.0 / freedom)
            Excess = excess
            IsCorrelated = excess > max HarmlessExcess (Deviations * deviation)
        }

    /// The correlation of the columns as a fit with these settings sees them: with no intercept, they are not centred.
    let measure (settings: FitSettings) (control: Control) (data: Data) : Result<ColumnCorrelation, SlopeError> =
        FitChecks.check settings data
        |> Result.map (fun () ->
            DesignMatrix.create settings false data
            |> ofDesign control.Cancellation settings.Intercept [||])
