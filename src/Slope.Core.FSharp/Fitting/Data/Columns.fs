namespace Slope.Core

open System

/// A column of a matrix as the solver sees it: (x − Centre)·Scale.
[<Struct>]
type internal View =
    {
        Column: int
        Centre: float
        Scale: float
    }

/// Some views, copied into a form that makes their products quick. Each has a fixed place in a vector of coefficients.
type internal IPacked =
    /// destination[place] = viewᵀ·vector.
    abstract Dots: vector: ReadOnlySpan<float> * destination: float[] -> unit

    /// target += Σ coefficients[place]·view.
    abstract Add: coefficients: float[] * target: Span<float> -> unit

/// The storage of a matrix. Column number Count is all zeros, so a view of it with centre −1 is the intercept's.
type internal IColumns =
    abstract Rows: int
    abstract Count: int

    /// The average number of values stored for a column.
    abstract Depth: float

    /// The time of a product with one column, in dense multiply-adds.
    abstract Cost: float

    /// Σ wᵢ·(xᵢ − centre) and Σ wᵢ·(xᵢ − centre)², for weights that add up to 1, of which `used` are positive.
    abstract Moments: column: int * centre: float * weights: float[] * used: int -> struct (float * float)

    abstract Item: row: int * column: int -> float with get

    /// Copies the values from a first row on, until the destination is full.
    abstract Read: column: int * firstRow: int * destination: Span<float> -> unit

    /// The values that a column stores. All that it leaves out are zero.
    abstract Stored: column: int -> ReadOnlySpan<float>

    /// destination[i] = views[picked[i]]ᵀ·vector.
    abstract Dots:
        views: View[] * picked: ReadOnlySpan<int> * vector: ReadOnlySpan<float> * destination: Span<float> -> unit

    /// target += Σ coefficients[i]·views[picked[i]].
    abstract Add:
        views: View[] * picked: ReadOnlySpan<int> * coefficients: ReadOnlySpan<float> * target: Span<float> -> unit

    /// A packed copy of some views, if that would be quicker than the matrix itself.
    abstract Pack: views: View[] * places: int[] -> IPacked option

    /// The same matrix, with NaN replaced by a value for each of the listed columns. It shares what it can.
    abstract Fill: fills: (int * float)[] -> IColumns
