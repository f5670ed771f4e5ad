using OxyPlot;

namespace Slope.Reports;

/// <summary>
/// How a series looks. The colours are Okabe and Ito's, which colour-blind readers can tell apart, and each has its own
/// dashes and marker, so that a grey print reads too.
/// </summary>
internal sealed record Pen(OxyColor Colour, double[]? Dashes, MarkerType Marker, double Width = 2, double MarkerSize = 3.5)
{
    public static Pen Blue { get; } = new(OxyColor.Parse("#0072B2"), null, MarkerType.Circle);

    public static Pen Vermilion { get; } = new(OxyColor.Parse("#D55E00"), [4, 2], MarkerType.Square);

    public static Pen Green { get; } = new(OxyColor.Parse("#009E73"), [5, 1.5, 1, 1.5], MarkerType.Triangle);

    public static Pen Purple { get; } = new(OxyColor.Parse("#CC79A7"), [1, 1.5], MarkerType.Diamond);

    public static Pen Black { get; } = new(OxyColors.Black, [8, 2], MarkerType.Cross, 1.5);

    /// <summary>For a reference, such as a limit or the diagonal.</summary>
    public static Pen Guide { get; } = new(OxyColor.Parse("#555555"), [3, 3], MarkerType.Plus, 1);

    /// <summary>For the many series behind the few that are named.</summary>
    public static Pen Faint { get; } = new(OxyColor.Parse("#BBBBBB"), null, MarkerType.Circle, 0.8);

    /// <summary>All the pens that can be told apart.</summary>
    public static IReadOnlyList<Pen> Distinct { get; } =
    [
        Blue, Vermilion, Green, Purple, Black,
        new(OxyColor.Parse("#E69F00"), [2, 1], MarkerType.Plus),
        new(OxyColor.Parse("#56B4E9"), [5, 1, 1, 1, 1, 1], MarkerType.Star),
    ];

    public static Pen TwoLevel => Blue;

    public static Pen Lasso => Vermilion;

    /// <summary>For the one penalty that a page is about.</summary>
    public static Pen Chosen { get; } = Black with { Marker = MarkerType.Diamond, Dashes = null, Width = 2 };

    /// <summary>It often lies on the 2-level curve, where only black shows.</summary>
    public static Pen General { get; } = Green with { Colour = OxyColors.Black, Width = 1.2 };

    /// <summary>The same with a large marker, for the one point that matters.</summary>
    public Pen Large => this with { MarkerSize = 6.5 };

    /// <summary>Markers that are only strokes need one; the others take a white rim.</summary>
    public OxyColor MarkerStroke => Marker is MarkerType.Cross or MarkerType.Plus or MarkerType.Star ? Colour : MarkerSize > 5 ? OxyColors.White : OxyColors.Undefined;

    public Pen Translucent(byte opacity) => this with { Colour = OxyColor.FromAColor(opacity, Colour) };
}
