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
        let verdict =
            if this.IsCorrelated then
                "are correlated"
            else
                "look independent"

        $"The columns {verdict}: a typical correlation is {Summary.rough this.Typical}, and chance gives {Summary.rough this.ByChance}."

    /// A short summary.
    override this.ToString() : string = this.Printed

/// Measures the correlation between columns.
[<RequireQualifiedAccess>]
module ColumnCorrelation =
    /// A smaller excess, such as that of AR(0.15), costs the intervals little coverage.
    [<Literal>]
    let private HarmlessExcess = 0.05

    /// The excess must also be this many of its standard deviations, so that independent columns seldom get a warning.
    [<Literal>]
    let private Deviations = 4.0

    /// On m rows the excess has a standard deviation of 2/m at any p, so a sample of the rows is enough.
    [<Literal>]
    let private MostRows = 512

    [<Literal>]
    let private LeastRows = 64

    /// The work is m²·p multiplications. On wide data the sample shrinks, down to `LeastRows`, to stay within this.
    [<Literal>]
    let private MostProducts = 2e9

    /// The columns that are copied at once.
    [<Literal>]
    let private PanelColumns = 128

    let private sampledRows (design: DesignMatrix) : int[] =
        let used = Data.usedRows design.Weights

        let count =
            Math.Clamp(int (sqrt (MostProducts / float (max 1 design.Views.Length))), LeastRows, MostRows)

        if used.Length <= count then
            used
        else
            used |> Array.randomSampleWith (SeededRandom.stream 1 0) count |> Array.sort

    /// A column on the sampled rows, scaled to length 1, unless it is constant there.
    let private unitColumn (design: DesignMatrix) (rows: int[]) (view: View) : float[] option =
        let values =
            rows
            |> Array.map (fun row -> (design.Store[row, view.Column] - view.Centre) * view.Scale)
        // Averaging the deviations from one value makes the mean of a constant column exact.
        let mean =
            if design.IsCentred then
                values[0] + (values |> Array.averageBy (fun value -> value - values[0]))
            else
                0.0

        let centred = values |> Array.map (fun value -> value - mean)
        let length = Vectors.norm centred

        if length > 0.0 then
            Some(centred |> Array.map (fun value -> value / length))
        else
            None

    /// For the unit columns Z: their number, the sum of their entries' fourth powers, and the sum of all squared
    /// correlations ‖ZᵀZ‖². That equals ‖ZZᵀ‖², which needs only an m × m matrix.
    let private sums (cancellation: CancellationToken) (design: DesignMatrix) (rows: int[]) : float * float * float =
        let lower = Array.init rows.Length (fun row -> Array.zeroCreate<float>(row + 1))
        let mutable count, fourths = 0, 0.0

        for views in Array.chunkBySize PanelColumns design.Views do
            cancellation.ThrowIfCancellationRequested()
            let columns = views |> Array.choose (unitColumn design rows)
            let panel = Array.transpose columns
            count <- count + columns.Length
            fourths <- fourths + Array.sumBy (Array.sumBy (fun z -> z * z * z * z)) columns

            for row in 0 .. panel.Length - 1 do
                for other in 0..row do
                    lower[row][other] <- lower[row][other] + Vectors.dot panel[row] panel[other]

        // Each entry below the diagonal stands for two.
        float count,
        fourths,
        lower
        |> Array.sumBy (fun row -> 2.0 * Vectors.dot row row - pown (Array.last row) 2)

    /// Σ (r² − chance) over the ordered pairs of one category's indicators.
    let private excessWithin (design: DesignMatrix) (rows: int[]) (chance: float) (indicators: int[]) : float =
        let columns =
            design.Views
            |> Array.filter (fun view -> Array.contains view.Column indicators)
            |> Array.choose (unitColumn design rows)

        seq {
            for one in 1 .. columns.Length - 1 do
                for other in 0 .. one - 1 -> 2.0 * (pown (Vectors.dot columns[one] columns[other]) 2 - chance)
        }
        |> Seq.sum

    /// On m rows, less one if they are centred, the correlation r of independent columns has E r² = 1/m for any
    /// distribution, and Var r² ≈ 2/m² + κ²/m³ at an excess kurtosis of κ. The indicators of one category are
    /// correlated by construction, which their contrasts allow for, so they count as independent.
    let internal ofDesign
        (cancellation: CancellationToken)
        (categories: int[][])
        (design: DesignMatrix)
        : ColumnCorrelation =
        let rows = sampledRows design
        let columns, fourths, squares = sums cancellation design rows
        let m = float rows.Length - (if design.IsCentred then 1.0 else 0.0)
        let others = max 0.0 (columns - 1.0)

        let offDiagonal =
            squares - columns - Array.sumBy (excessWithin design rows (1.0 / m)) categories

        let meanSquare =
            if others = 0.0 then
                0.0
            else
                max 0.0 offDiagonal / (columns * others)

        let excess = max 0.0 (others * (meanSquare - 1.0 / m))
        let kurtosis = max 0.0 (float rows.Length * fourths / max 1.0 columns - 3.0)

        let deviation =
            sqrt (2.0 * others / max 1.0 columns * (2.0 + kurtosis * kurtosis / m)) / m

        {
            Typical = sqrt meanSquare
            ByChance = sqrt (1.0 / m)
            Excess = excess
            IsCorrelated = excess > max HarmlessExcess (Deviations * deviation)
        }

    /// The correlation of the columns as a fit with these settings sees them: with no intercept, they are not centred.
    let measure (settings: FitSettings) (control: Control) (data: Data) : Result<ColumnCorrelation, SlopeError> =
        FitChecks.check settings data
        |> Result.map (fun () -> ofDesign control.Cancellation [||] (DesignMatrix.create settings false data))
