namespace Slope.Core.Inputs

open System
open System.Security.Cryptography
open Slope.Core.Numerics

/// A column of a matrix as the solver sees it: (x − Centre)·Scale.
[<Struct>]
type internal View =
    {
        Column: int
        Centre: float
        Scale: float
    }

module internal View =
    let create (column: int) (centre: float) (scale: float) : View =
        {
            Column = column
            Centre = centre
            Scale = scale
        }

/// The storage of a matrix, by columns. Every store has an extra column of zeros at the index Count, so that a view of
/// it with the centre −1 is the intercept's column of ones.
type internal IColumns =
    abstract Rows: int
    abstract Count: int

    /// The average number of values stored for a column.
    abstract StoredPerColumn: float

    /// The number of values stored for one column.
    abstract StoredIn: column: int -> int

    /// The time of a product with one column, in dense multiply-adds.
    abstract Cost: float

    /// Whether it takes less room than a double for every cell.
    abstract IsCompact: bool

    abstract IsFinite: column: int -> bool
    abstract HasInfinity: column: int -> bool

    /// Adds a column's contents to a hash.
    abstract Digest: column: int * hash: IncrementalHash -> unit

    /// Σ wᵢ·(xᵢ − centre) and Σ wᵢ·(xᵢ − centre)², for weights that add up to 1, of which `used` are positive.
    abstract Moments: column: int * centre: float * weights: float[] * used: int -> struct (float * float)

    abstract Item: row: int * column: int -> float with get

    /// Copies the values from a first row on, until the destination is full.
    abstract Read: column: int * firstRow: int * destination: Span<float> -> unit

    /// The values that are stored for a column. Any that are left out are zero.
    abstract Stored: column: int -> ReadOnlySpan<float>

    /// The rows of those values, for a column that leaves some out.
    abstract StoredRows: column: int -> ReadOnlySpan<int>

    /// destination[i] = views[picked[i]]ᵀ·vector.
    abstract Dots:
        views: View[] * picked: ReadOnlySpan<int> * vector: ReadOnlySpan<float> * destination: Span<float> -> unit

    /// As `Dots`, in low precision if that is faster. Returns a bound on the error of any product.
    abstract Estimate:
        views: View[] * picked: ReadOnlySpan<int> * vector: ReadOnlySpan<float> * destination: Span<float> -> float

    /// target += Σ coefficients[i]·views[picked[i]].
    abstract Add:
        views: View[] * picked: ReadOnlySpan<int> * coefficients: ReadOnlySpan<float> * target: Span<float> -> unit

    /// The columns of some views in single precision, for coordinate descent.
    abstract Single: views: View[] * weights: Singles -> ISingleColumns

    /// The same matrix, with NaN replaced by a value for each of the listed columns. It shares what it can.
    abstract Fill: fills: (int * float)[] -> IColumns
