namespace Slope.Data;

/// <summary>How a cell is written. A column gathers these over its cells.</summary>
[Flags]
internal enum Traits
{
    None = 0,
    Missing = 1 << 0,
    Text = 1 << 1,

    /// <summary>A number only if the point is the decimal mark: 1.5 or 1,234,567.</summary>
    Point = 1 << 2,

    /// <summary>A number only if the comma is the decimal mark: 1,5 or 1.234.567.</summary>
    Comma = 1 << 3,

    /// <summary>Like 1.234, whose point may separate thousands.</summary>
    PointOrThousands = 1 << 4,

    /// <summary>Like 1,234, whose comma may separate thousands.</summary>
    CommaOrThousands = 1 << 5,
    Thousands = 1 << 6,
    Percent = 1 << 7,

    /// <summary>A number other than zero that has no percent sign.</summary>
    NotPercent = 1 << 8,
    Currency = 1 << 9,
    Boolean = 1 << 10,

    /// <summary>A negative number written as (5) or 5-.</summary>
    Accounting = 1 << 11,
}

/// <summary>A cell's value, which is NaN unless it is a number. A mark that may separate thousands is taken as decimal.</summary>
internal readonly record struct Cell(double Value, Traits Traits, string? Currency = null)
{
    public bool IsNumber => !Has(Traits.Missing | Traits.Text);

    public bool Has(Traits any) => (Traits & any) != 0;
}
