using System.Globalization;

namespace Slope.Tests.Fitting;

/// <summary>A small table with a response of each kind, given by formulas so that it never changes.</summary>
internal static class Farm
{
    public const int Rows = 60;

    private static readonly string[] Soils = ["clay", "loam", "sand"];
    private static readonly string[] Others = ["yield", "sick", "pests", "grade", "plots", "area", "block", "ended"];

    public static double[,] X { get; } = Fill();

    public static double[] Y { get; } = [.. Enumerable.Range(0, Rows).Select(row => X[row, 0] - (0.5 * X[row, 1]) + (0.2 * X[row, 4]) + Math.Cos(1.3 * row))];

    public static string Csv { get; } = "a,b,c,d,e,f,soil,yield,sick,pests,grade,plots,area,block,ended\n" + string.Concat(Enumerable.Range(0, Rows).Select(Line));

    /// <summary>Runs a command on the table, ignoring the responses and roles that it does not name.</summary>
    public static Tool Run(string command, string options, params string[] more) =>
        Tool.Pipe(Csv, [command, "-", "--ignore", string.Join(',', Others.Except(options.Split(' '))), .. options.Split(' '), .. more]);

    private static string Line(int row)
    {
        double y = Y[row];
        object[] cells =
        [
            .. Enumerable.Range(0, 6).Select(column => (object)X[row, column]),
            Soils[row % 3], y + (row % 3), y + Math.Sin(row * row) > 0 ? "yes" : "no", Math.Floor(Math.Exp(0.6 * y)), y < -0.5 ? "low" : y < 0.6 ? "fair" : "high", 1 + (row % 4), 0.1 * (row % 5), row % 4, row % 4 == 1 ? 0 : 1,
        ];
        return string.Join(',', cells.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n";
    }

    private static double[,] Fill()
    {
        var x = new double[Rows, 6];
        for (int cell = 0; cell < x.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, 6);
            x[row, column] = Math.Round(Math.Sin(1 + (0.7 * row * (column + 2)) + column) * (1 + column), 4);
        }

        return x;
    }
}
