using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>One column of a table while it is read: its values, and a tally of how its cells are written.</summary>
internal sealed class Column(int position, string name)
{
    /// <summary>From 0.</summary>
    public int Position { get; } = position;

    public string Name { get; set; } = name;

    public bool IsUnnamed { get; } = name.Length == 0;

    /// <summary>Each row's number, or the index of its level. NaN is a missing cell. Empty if the column is not kept.</summary>
    public double[] Values { get; set; } = [];

    public Traits Traits { get; private set; }

    public int MissingCells { get; private set; }

    public int TextCells { get; private set; }

    public string? Currency { get; private set; }

    /// <summary>A second currency sign, if the column mixes them.</summary>
    public string? OtherCurrency { get; private set; }

    /// <summary>The distinct texts, if the cells are read as categories.</summary>
    public Levels? Levels { get; set; }

    public bool Has(Traits any) => (Traits & any) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int row, Cell cell)
    {
        Traits |= cell.Traits;
        if (cell.Has(Traits.Missing | Traits.Text | Traits.Currency))
        {
            Tally(cell);
        }

        if ((uint)row < (uint)Values.Length)
        {
            Values[row] = cell.Value;
        }
    }

    private void Tally(Cell cell)
    {
        MissingCells += cell.Has(Traits.Missing) ? 1 : 0;
        TextCells += cell.Has(Traits.Text) ? 1 : 0;
        Currency ??= cell.Currency;
        OtherCurrency ??= cell.Currency == Currency ? null : cell.Currency;
    }
}
