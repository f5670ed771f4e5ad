using Microsoft.FSharp.Reflection;

namespace Slope.Tests;

/// <summary>Each value of an enum of the façade stands for the core's case of the same name, and no case is left out.</summary>
public sealed class ChoiceTests
{
    [Fact]
    public void EveryValueBecomesTheCaseOfItsName()
    {
        AssertSameCases<SolverMethod, Core.Method>(Choices.ToCore);
        AssertSameCases<Metric, Core.Metric>(Choices.ToCore);
        AssertSameCases<Ties, Core.TieMethod>(Choices.ToCore);
        AssertSameCases<SelectionRule, Core.Rule>(Choices.ToCore);
        AssertSameCases<Family, Core.Family>(family => WithParameter(family).ToCore());
    }

    [Fact]
    public void EveryValueComesBackAsItself()
    {
        Assert.All(Enum.GetValues<Metric>(), metric => Assert.Equal(metric, metric.ToCore().ToChoice()));
        Assert.All(Enum.GetValues<Ties>(), ties => Assert.Equal(ties, ties.ToCore().ToChoice()));
        Assert.All(Enum.GetValues<Family>().Select(WithParameter), choice => Assert.Equal(choice, FamilyChoice.Of(choice.ToCore())));
    }

    private static FamilyChoice WithParameter(Family family) =>
        new(family, family == Family.Tweedie ? 1.3 : null, family == Family.NegativeBinomial ? 4 : null, family == Family.Cox ? Ties.Breslow : null);

    private static void AssertSameCases<TChoice, TCore>(Func<TChoice, TCore> toCore)
        where TChoice : struct, Enum
    {
        string[] reached = [.. Enum.GetValues<TChoice>().Select(choice => FSharpValue.GetUnionFields(toCore(choice), typeof(TCore), null).Item1.Name)];
        Assert.Equal(Enum.GetNames<TChoice>().Select(name => name == nameof(SelectionRule.OneSe) ? "OneStandardError" : name), reached);
        Assert.Equivalent(FSharpType.GetUnionCases(typeof(TCore), null).Select(known => known.Name), reached, strict: true);
        Assert.Throws<ArgumentException>(() => toCore((TChoice)(object)99));
    }
}
