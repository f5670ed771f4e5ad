using System.Globalization;
using System.Text.Json;
using Slope.Data;
using Slope.Reports;
using Slope.Tests.Reports;

namespace Slope.Tests;

public sealed class SelectCommandTests
{
    private const string Odd = "<b>\u001b[2J";

    /// <summary>The response rises with x0, of which the oddly named column is a copy, and falls with x1.</summary>
    private static readonly string Table = MakeTable();

    [Fact]
    public void JsonListsEachDiscoveryWithItsMembersAndDirection()
    {
        JsonElement json = Select("--json").Json;
        Assert.Equal(0.1, json.GetProperty("q").GetDouble());
        Assert.NotEmpty(json.GetProperty("method").GetString()!);
        Assert.False(json.TryGetProperty("check", out _));
        Assert.Equal([$"x0 1 x0,{Odd}", "x1 -1 x1"], Discoveries(json));
        Assert.All(json.GetProperty("discoveries").EnumerateArray(), found => Assert.InRange(found.GetProperty("pValue").GetDouble(), 0, 1e-8));
    }

    [Fact]
    public void EachDiscoveryHasAProbabilityACredibleSetAndAnEffect()
    {
        JsonElement found = Select("--json").Json.GetProperty("discoveries").EnumerateArray().Single(one => one.GetProperty("lead").GetString() == "x0");
        Assert.InRange(found.GetProperty("probability").GetDouble(), 0.99, 1);
        Assert.Equal(["x0", Odd], found.GetProperty("credibleSet").EnumerateArray().Select(name => name.GetString()));
        Assert.InRange(1, found.GetProperty("effect").GetProperty("lower").GetDouble(), found.GetProperty("effect").GetProperty("upper").GetDouble());
        Assert.False(found.TryGetProperty("position", out _));
        Assert.Matches(@"other members of its cluster\n  x0 +<b>", Select("--all").Out);
    }

    [Theory]
    [InlineData("--target count --ignore time,status --family negative-binomial", "the log mean of 'count'")]
    [InlineData("--target time --event status --ignore count", "the log hazard")]
    public void CountsAndTimesAreResponses(string options, string scale)
    {
        var random = new Random(4);
        string Row(int row)
        {
            (double cause, double wait) = (random.NextDouble(), -Math.Log(random.NextDouble()));
            return $"{Text(Math.Floor(wait * Math.Exp(3 * cause)))},{Text(wait * Math.Exp(-3 * cause))},{Math.Min(1, row % 5)},{Text(cause)},{Text(random.NextDouble())}";
        }

        Tool run = Tool.Pipe(string.Join('\n', Enumerable.Range(0, 150).Select(Row).Prepend("count,time,status,cause,other")), ["select", "-", "--fdr", "0.01", .. options.Split(' ')]);
        Assert.Matches(@"^1 discovery[^$]*cause +>0\.99 +\S+ +[23]\.", run.Out);
        Assert.Contains(scale, run.Out, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(1, "position on chromosome 1 (Mb)")]
    [InlineData(3, "the chromosomes, end to end (Mb)")]
    public void VariantsAreShownAtTheirPlaces(int chromosomes, string axis)
    {
        using var scratch = new Scratch();
        var random = new Random(6);
        int[][] counts = [.. Enumerable.Range(0, 9).Select(_ => Enumerable.Range(0, 80).Select(_ => random.Next(3)).ToArray())];
        int[] codes = [3, 2, 0];
        File.WriteAllBytes(scratch.PathOf("g.bed"), [0x6C, 0x1B, 0x01, .. counts.SelectMany(variant => variant.Chunk(4).Select(four => (byte)four.Select((count, place) => codes[count] << (2 * place)).Sum()))]);
        scratch.Write("g.bim", string.Concat(Enumerable.Range(0, 9).Select(variant => $"{1 + (variant * chromosomes / 9)} rs{variant} 0 {(variant + 1) * 1_000_000} A G\n")));
        scratch.Write("g.fam", string.Concat(counts[7].Select((count, row) => $"f{row} s{row} 0 0 0 {Text(count + random.NextDouble())}\n")));
        string[] command = ["select", scratch.PathOf("g.bed"), "--fdr", "0.01"];
        JsonElement found = Tool.Run([.. command, "--json", "--report", scratch.PathOf("page.html")]).Json.GetProperty("discoveries")[0];
        Assert.Equal(($"{chromosomes}", 8_000_000), (found.GetProperty("chromosome").GetString(), found.GetProperty("position").GetInt32()));
        Assert.Matches($"rs7 +{chromosomes} +8000000 ", Tool.Run(command).Out);
        Assert.Contains(axis, File.ReadAllText(scratch.PathOf("page.html")), StringComparison.Ordinal);
    }

    [Fact]
    public void RepeatedRowsGetAWarning()
    {
        string[] lines = Table.Split('\n');
        Tool run = Tool.Pipe(string.Join('\n', lines.Concat(lines[1..])), "select", "-", "--target", "y", "--ignore", "state");
        Assert.Contains("warning: The rows are not independent", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void TheSeedMovesTheCheckButNotTheList()
    {
        JsonElement[] runs = [.. Enumerable.Range(1, 2).Select(seed => Select($"--check --runs 30 --fdr 0.3 --seed {seed} --json").Json)];
        Assert.Equal(runs[0].GetProperty("discoveries").GetRawText(), runs[1].GetProperty("discoveries").GetRawText());
        Assert.NotEqual(runs[0].GetProperty("check").GetRawText(), runs[1].GetProperty("check").GetRawText());
        Assert.InRange(runs[0].GetProperty("check").GetProperty("power").GetProperty("mean").GetDouble(), 0.8, 1);
        Assert.InRange(runs[0].GetProperty("check").GetProperty("fdr").GetProperty("standardError").GetDouble(), 0.005, 0.1);
    }

    [Fact]
    public void TheSummaryAndTheReportKeepNamesAsText()
    {
        using var scratch = new Scratch();
        Tool run = Select($"--check --runs 2 --report {scratch.PathOf("page.html")}");
        Assert.StartsWith("2 discoveries at a false discovery rate of 0.1.\nTested: 13 features in 12 clusters", run.Out, StringComparison.Ordinal);
        Assert.Contains("<b>\\u001b[2J", run.Out, StringComparison.Ordinal);
        Assert.Contains("Check: FDR", run.Out, StringComparison.Ordinal);
        Assert.Contains("1 constant column cannot be selected: 'flat'", run.Error, StringComparison.Ordinal);
        string page = File.ReadAllText(scratch.PathOf("page.html"));
        Assert.Contains("<td>&lt;b&gt;", page, StringComparison.Ordinal);
        Assert.Contains("Check: FDR", page, StringComparison.Ordinal);
    }

    [Fact]
    public void GroupsGiveTheClustersAndKeptColumnsAreNotTested()
    {
        using var scratch = new Scratch();
        string groups = scratch.Write("groups.csv", "feature,group\nx1,a\nx5,a\nx7,a\n");
        Assert.Equal(["x1 -1 x1,x5,x7"], Discoveries(Select($"--groups {groups} --keep x0 --json").Json));
    }

    [Theory]
    [InlineData("", "x0 1", "x1 -1")]
    [InlineData("--positive ill", "x0 -1", "x1 1")]
    public void DirectionsSpeakOfThePositiveClass(string options, string first, string second) =>
        Assert.Equal([$"{first} x0,{Odd}", $"{second} x1"], Discoveries(Run($"--target state --ignore y --fdr 0.01 --json {options}").Json));

    [Fact]
    public void TheLevelsOfACategoryAreOneDiscovery()
    {
        var random = new Random(2);
        IEnumerable<string> rows = Enumerable.Range(0, 100).Select(row => $"{Text(random.NextDouble() + (row % 4 == 2 ? 1 : 0))},{"abcd"[row % 4]},{Text(random.NextDouble())}");
        Tool run = Tool.Pipe(string.Join('\n', rows.Prepend("y,site,x")), "select", "-", "--target", "y", "--fdr", "0.01", "--json");
        Assert.Equal(["site=c 1 site=a,site=b,site=c,site=d"], Discoveries(run.Json));
    }

    [Fact]
    public void AnEmptyListNamesTheNearestCluster() =>
        Assert.Matches(@"^No discovery[^$]*The nearest is 'x\d+'", Run("--target x9 --ignore y,state --fdr 0.001").Out);

    [Theory]
    [InlineData("--fdr 1", "strictly between 0 and 1")]
    [InlineData("--cluster 1.5", "at most 1")]
    [InlineData("--cluster 0.5 --groups g.csv", "leave out --cluster")]
    [InlineData("--runs 5", "--check")]
    [InlineData("--family gamma", "survival times")]
    [InlineData("--family poisson", "negative")]
    [InlineData("--weights flat", "no row weights")]
    [InlineData("--keep nothing", "'nothing'")]
    public void BadOptionsAreRefused(string options, string words) => Select(options).AssertRefused(words);

    [Fact]
    public void FitAtARateNamesSelectOnCorrelatedColumns()
    {
        Dataset data = SlopeSimulation.Draw(Samples.Setting).Data;
        string rows = string.Join('\n', data.Response!.Select((y, row) => string.Join(',', Enumerable.Range(0, 30).Select(column => data.Column(column)[row] + data.Column(99)[row]).Prepend(y).Select(Text))));
        Assert.Contains("'slope select'", Tool.Pipe(rows, "fit", "-", "--target", "1", "--fdr", "0.1").Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("y")]
    [InlineData("x9")]
    public void TheLibraryGivesTheCommandsListAndAChartWithItsThreshold(string target)
    {
        using var scratch = new Scratch();
        Dataset data = DataFile.Read(scratch.Write("data.csv", Table), new ReadOptions { Target = target, Ignore = ["state"] }).Dataset;
        SelectionResult result = SlopeSelection.Select(data);
        Assert.Equal(Discoveries(Run($"--target {target} --ignore state --json").Json), result.Discoveries.Select(found => $"{found.Lead} {found.Direction} {string.Join(',', found.Features)}").Order(StringComparer.Ordinal));
        Assert.All(result.Clusters, cluster => Assert.Equal(cluster.WeightedPValue <= result.Threshold, cluster.IsDiscovery));
        Report report = Report.OfSelection(result);
        report.AssertCharts("probabilities", "evidence");
        Assert.Contains("threshold for q = 0.1", report["evidence"].Texts());
    }

    [Fact]
    public void ARateThatTheCheckRefutesGetsAWarning()
    {
        // A column marks the only two wild rows. Whenever they err the same way, it looks like a signal.
        static string Marked(string line, int row) => row switch
        {
            0 => $"{line},rare",
            1 or 2 => $"{(row == 1 ? 5 : -5)}{line[line.IndexOf(',', StringComparison.Ordinal)..]},1",
            _ => $"{line},0",
        };
        Tool run = Tool.Pipe(string.Join('\n', Table.Split('\n').Select(Marked)), "select", "-", "--target", "y", "--ignore", "state", "--fdr", "0.03", "--check", "--runs", "150", "--json");
        Assert.Contains("warning: On signals planted in these columns", run.Error, StringComparison.Ordinal);
        Assert.Contains("clearly above 0.03", run.Json.GetProperty("warnings")[0].GetString(), StringComparison.Ordinal);
        Assert.DoesNotContain("warning", Select("--fdr 0.03 --check --runs 150").Error, StringComparison.Ordinal);
    }

    private static Tool Select(string options) => Run($"--target y --ignore state {options}");

    private static Tool Run(string options) => Tool.Pipe(Table, ["select", "-", .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

    private static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private static string[] Discoveries(JsonElement json) =>
    [
        .. json.GetProperty("discoveries").EnumerateArray()
            .Select(found => $"{found.GetProperty("lead")} {found.GetProperty("direction")} {string.Join(',', found.GetProperty("features").EnumerateArray())}")
            .Order(StringComparer.Ordinal),
    ];

    private static string MakeTable()
    {
        var random = new Random(5);
        string Row(int _)
        {
            double[] x = [.. Enumerable.Range(0, 12).Select(_ => random.NextDouble())];
            double y = x[0] - x[1] + random.NextDouble() - 0.5;
            return $"{Text(y)},{(y > 0 ? "well" : "ill")},{string.Join(',', x.Select(Text))},{Text(x[0])},1";
        }

        return string.Join('\n', Enumerable.Range(0, 120).Select(Row).Prepend($"y,state,{string.Join(',', Enumerable.Range(0, 12).Select(column => $"x{column}"))},{Odd},flat"));
    }
}
