using System.Globalization;
using System.Text;

namespace Slope.Data.Tests;

/// <summary>A random table, saved in a random dialect by the framework's own formatting.</summary>
internal sealed class RandomTable
{
    private static readonly string[] Names = ["a", "Größe", "two words", "x,1", "x;2", "say \"hi\"", "<b>", "=1+1", "x|y", "p.value"];
    private static readonly string[] Levels = ["Oslo", "New York", "Zürich", "a,b", "c;d", "it's \"so\"", "two\nlines"];

    private readonly Random random;
    private readonly string separator;
    private readonly bool quotesAll;
    private readonly NumberFormatInfo format;
    private readonly List<(string Name, string[] Cells)> columns = [];

    public RandomTable(Random random)
    {
        this.random = random;
        (separator, quotesAll) = (random.Pick(",", ";", "\t", "|", " ", ", "), random.Chance(5));
        bool comma = random.Chance(3);
        format = new NumberFormatInfo { NumberDecimalSeparator = comma ? "," : ".", NumberGroupSeparator = random.Pick(comma ? "." : ",", "\u00A0", "'") };
        int rows = random.Next(4, 30);
        Response = AddNumbers("y", rows);
        foreach (string name in Names.OrderBy(_ => random.Next()).Take(random.Next(1, 7)).ToArray())
        {
            if (random.Chance(4))
            {
                AddCategory(name, rows);
            }
            else
            {
                Features[name] = AddNumbers(name, rows);
            }
        }

    }

    public double[] Response { get; }

    public SortedDictionary<string, double[]> Features { get; } = new(StringComparer.Ordinal);

    /// <summary>What was last saved as text.</summary>
    public string Text { get; private set; } = "";

    public byte[] Save()
    {
        (string Name, string[] Cells)[] order = [.. columns.OrderBy(_ => random.Next())];
        return Save(random.Chance(4) ? [("", Samples), .. order] : order);
    }

    /// <summary>The numeric features in rows, and all else in a table of its own with the samples in another order.</summary>
    public (byte[] Features, byte[] Phenotypes) SaveTransposed()
    {
        (string Name, string[] Cells)[] genes = [.. columns.Where(column => Features.ContainsKey(column.Name)), ("last", columns[0].Cells)];
        Features["last"] = Response;
        int[] shuffled = [.. Enumerable.Range(0, Response.Length).OrderBy(_ => random.Next())];
        byte[] phenotypes = Save([.. columns.Except(genes).Append((Name: "sample", Cells: Samples)).OrderBy(_ => random.Next()).Select(column => (column.Name, Array.ConvertAll(shuffled, row => column.Cells[row])))]);
        string first = Text;
        byte[] features = Save([(random.Pick("", "gene"), [.. genes.Select(gene => gene.Name)]), .. Samples.Select((sample, row) => (sample, Array.ConvertAll(genes, gene => gene.Cells[row])))]);
        Text = $"{first}\n\n{Text}";
        return (features, phenotypes);
    }

    /// <summary>The names, and then rows of numbers and strings.</summary>
    public object?[][] TypedRows() =>
    [
        [.. columns.Select(column => column.Name)],
        .. Response.Select((y, row) => columns.Select(column => column.Name == "y" ? y : Features.TryGetValue(column.Name, out double[]? values) ? values[row] : (object?)column.Cells[row]).ToArray()),
    ];

    private string[] Samples => [.. Enumerable.Range(1, Response.Length).Select(row => $"r{row}")];

    private byte[] Save((string Name, string[] Cells)[] order)
    {
        Text = Write(order);
        Encoding encoding = random.Pick(Encoding.UTF8, Encoding.UTF8, Encoding.Unicode, Encoding.BigEndianUnicode, CodePagesEncodingProvider.Instance.GetEncoding(1252)!);
        byte[] bytes = [.. random.Chance(2) ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text)];
        return random.Chance(6) ? Files.Gzip(bytes) : bytes;
    }

    private double[] AddNumbers(string name, int rows)
    {
        // The first cell has two decimals, so that no table is in true doubt about its decimal mark.
        int decimals = random.Next(0, 7);
        decimal[] values = [.. Enumerable.Range(0, rows).Select(row => row == 0 ? 1.25m : new decimal(random.Next(1, random.Pick(10, 10_000, int.MaxValue)), 0, 0, random.Chance(3), (byte)decimals))];
        string style = random.Pick("0.######", "0.######", "#,0.######", "0.#########E+0", "0.####%", "€#,0.######");
        format.PercentDecimalSeparator = format.NumberDecimalSeparator;
        columns.Add((name, [.. values.Select((value, row) => (row == 0 && style.EndsWith('%') ? 125.25m / 100 : value).ToString(style, format))]));
        return [.. values.Select((value, row) => row == 0 && style.EndsWith('%') ? 1.2525 : double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture))];
    }

    private void AddCategory(string name, int rows)
    {
        string[] levels = random.GetItems(Levels, 3);
        string[] cells = random.GetItems(levels, rows);
        columns.Add((name, cells));
        foreach (string level in cells)
        {
            Features[$"{name}={level.Replace('\n', ' ')}"] = [.. cells.Select(cell => cell == level ? 1.0 : 0)];
        }
    }

    private string Write((string Name, string[] Cells)[] order)
    {
        int rows = order[0].Cells.Length;
        string tail = random.Chance(6) ? separator : "";
        List<string> lines = [.. Enumerable.Range(-1, rows + 1).Select(row => string.Join(separator, order.Select(column => Quote(row < 0 ? column.Name : column.Cells[row]))) + tail)];
        if (random.Chance(4))
        {
            lines.Insert(random.Next(lines.Count), random.Pick("", "  "));
        }

        lines.InsertRange(0, random.Pick<string[]>([], [], ["Results of the spring trial", ""], ["# exported 2024-01-05", "# by the lab, room 7"]));
        string end = random.Pick("\n", "\r\n", "\r");
        return string.Join(end, lines) + random.Pick("", end, end + end);
    }

    private string Quote(string cell) =>
        quotesAll || cell.AsSpan().ContainsAny('"', '\n', separator[0]) || (cell.Length == 0 && separator == " ")
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell;
}
