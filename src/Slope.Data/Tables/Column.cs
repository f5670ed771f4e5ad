using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>One column of a table while it is read: its values, and a tally of how its cells are written.</summary>
internal sealed class Column(Table table, int position, string name)
{
    public Table Table { get; } = table;

    /// <summary>From 0.</summary>
    public int Position { get; } = position;

    public string Name { get; set; } = name;

    public bool IsUnnamed { get; } = name.Length == 0;

    /// <summary>Whether the header leaves it unnamed, or has what R or pandas write for that.</summary>
    public bool HasNoName => Table.HasHeader && (IsUnnamed || Name is "Unnamed: 0" or "...1" or "rownames" || PandasMetadata.IsUnnamedIndex(Name));

    public ColumnType Type { get; set; } = table.Reading.Types?[position] ?? table.Reading.Sheet?.TypeOf(position) ?? ColumnType.Guessed;

    /// <summary>Whether the comma was settled as its decimal mark, or the point; null if nothing shows it.</summary>
    public bool? HasDecimalComma { get; set; }

    /// <summary>Whether it is a response that PLINK would read as cases and controls, if its values allow that.</summary>
    public bool MayBeStatus { get; set; }

    /// <summary>What the model that is to predict remembers of it.</summary>
    public SeenColumn? Seen { get; set; }

    public Notation Notation => new(HasDecimalComma, Type.Unit ?? (Has(Traits.Percent) ? "%" : Currency) ?? (Table.Units?.ElementAtOrDefault(Position) is [_, ..] unit ? $"({unit.Trim('(', ')', '[', ']')})" : null), PlinkTable.VariantOf(this), PlinkTable.IsFromFam(this));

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

    /// <summary>Forgets the cells, before they are read again.</summary>
    public void Clear() => (Traits, MissingCells, TextCells, Currency, OtherCurrency) = (Traits.None, 0, 0, null, null);

    /// <summary>Makes missing the cells that hold a number which stands for that, and returns how many there were.</summary>
    public int MarkMissing(double code)
    {
        int count = Values.AsSpan().Count(code);
        Values.AsSpan().Replace(code, double.NaN);
        MissingCells += count;
        Traits |= count > 0 ? Traits.Missing : Traits.None;
        return count;
    }

    public bool IsMostlyNumbers() => Type.Kind != CellKind.Text && TextCells * 2 < Values.Length - MissingCells;

    /// <summary>An error that quotes the first cell that passes a test.</summary>
    public InvalidDataException Refuse(Func<Cell, bool> test, string complaint)
    {
        (int line, string text) = Table.Find(this, test);
        return Table.Reading.Error(line, this, $"{Words.Quote(text)} {complaint}{(Table.Reading.Cells.Read(Table.Cells[Position]).Has(Traits.Text) ? Table.Remedies(this) : "")}");
    }

    private void Tally(Cell cell)
    {
        MissingCells += cell.Has(Traits.Missing) ? 1 : 0;
        TextCells += cell.Has(Traits.Text) ? 1 : 0;
        Currency ??= cell.Currency;
        OtherCurrency ??= cell.Currency == Currency ? null : cell.Currency;
    }
}
