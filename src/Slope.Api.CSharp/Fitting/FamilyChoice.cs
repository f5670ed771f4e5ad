using System.Diagnostics;

namespace Slope;

/// <summary>A family with its parameter, as options and model files give it.</summary>
internal sealed record FamilyChoice(Family Family, double? Power = null, double? Dispersion = null, Ties? Ties = null)
{
    private const double DefaultPower = 1.5;

    /// <summary>Where the estimate of a dispersion that is not given starts.</summary>
    private const double FirstDispersion = 1;

    public string Name => Choices.Spell(Family);

    public static FamilyChoice Of(Core.Family family) => family switch
    {
        { IsGaussian: true } => new(Family.Gaussian),
        { IsBinomial: true } => new(Family.Binomial),
        { IsPoisson: true } => new(Family.Poisson),
        { IsMultinomial: true } => new(Family.Multinomial),
        { IsGamma: true } => new(Family.Gamma),
        Core.Family.Cox cox => new(Family.Cox, Ties: cox.ties.ToChoice()),
        Core.Family.Tweedie tweedie => new(Family.Tweedie, Power: tweedie.power),
        Core.Family.NegativeBinomial counts => new(Family.NegativeBinomial, Dispersion: counts.dispersion),
        _ => throw new UnreachableException($"The façade has no name for the family {family}."),
    };

    public Core.Family ToCore()
    {
        Core.Family family = Family switch
        {
            Family.Gaussian => Core.Family.Gaussian,
            Family.Binomial => Core.Family.Binomial,
            Family.Poisson => Core.Family.Poisson,
            Family.Multinomial => Core.Family.Multinomial,
            Family.Gamma => Core.Family.Gamma,
            Family.Cox => Core.Family.NewCox((Ties ?? Slope.Ties.Efron).ToCore()),
            Family.Tweedie => Core.Family.NewTweedie(Power ?? DefaultPower),
            Family.NegativeBinomial => Core.Family.NewNegativeBinomial(Dispersion ?? FirstDispersion),
            _ => throw Choices.Undefined(Family),
        };
        FamilyChoice own = Of(family);
        string? stray = Power is not null && own.Power is null ? "A power is for the tweedie family"
            : Dispersion is not null && own.Dispersion is null ? "A dispersion is for the negative-binomial family"
            : Ties is not null && own.Ties is null ? "A rule for ties is for the cox family"
            : null;
        family.Distribution.CheckParameter().OrThrow();
        return stray is null ? family : throw new ArgumentException($"{stray}, not for {Name}.");
    }
}
