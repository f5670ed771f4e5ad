namespace Slope;

/// <summary>How large the MSE study is.</summary>
/// <param name="Features">p. There are 0.9·p rows.</param>
/// <param name="Runs">The problems for each setting and σ.</param>
/// <param name="Sigmas">The noise levels, rising.</param>
internal sealed record MseStudySize(int Features, int Runs, IReadOnlyList<double> Sigmas)
{
    /// <summary>The paper's size.</summary>
    public static MseStudySize Full { get; } = new(500, 10, [0.1, 0.25, 0.5, 1, 2, 4]);

    public static MseStudySize Quick { get; } = new(200, 4, [0.1, 0.25, 0.5, 1, 2, 4]);

    public int Rows => 9 * Features / 10;
}
