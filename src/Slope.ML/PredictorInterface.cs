using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;

namespace Slope.ML;

/// <summary>
/// Permutation importance finds the predictor of a whole pipeline by a cast to an interface that is internal to ML.NET. No public
/// route meets that: no class that has the interface can be derived from. So its one member, the name of the feature column,
/// is implemented at run time. If ML.NET drops the interface, its own error says that the pipeline has no compatible predictor.
/// </summary>
internal static class PredictorInterface
{
    private const string Getter = "get_" + nameof(SlopeTransformer.FeatureColumnName);

    private static readonly Type? Internal = typeof(IPredictionTransformer<>).Assembly.GetType("Microsoft.ML.ISingleFeaturePredictionTransformer");
    private static readonly Lazy<Type> Emitted = new(Emit);

    public static RuntimeTypeHandle Implementation => Emitted.Value.TypeHandle;

    public static bool Is(RuntimeTypeHandle type) => Internal is not null && Internal.TypeHandle.Equals(type);

    private static Type Emit()
    {
        if (Internal?.GetMethods() is not [{ Name: Getter } declared])
        {
            throw MLNetVersion.Lacks("find the SlopeTransformer in a pipeline");
        }

        const string Name = "Slope.ML.Predictor";
        var assembly = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(Name), AssemblyBuilderAccess.Run);
        ModuleBuilder module = assembly.DefineDynamicModule(Name);
        assembly.SetCustomAttribute(new CustomAttributeBuilder(AccessAttribute(module), [Internal.Assembly.GetName().Name]));

        TypeBuilder type = module.DefineType(Name, TypeAttributes.Interface | TypeAttributes.Abstract, null, [Internal]);
        type.SetCustomAttribute(new CustomAttributeBuilder(typeof(DynamicInterfaceCastableImplementationAttribute).GetConstructor([])!, []));
        MethodBuilder getter = type.DefineMethod(Getter, MethodAttributes.Private | MethodAttributes.Virtual | MethodAttributes.Final, typeof(string), []);
        ILGenerator code = getter.GetILGenerator();
        code.Emit(OpCodes.Ldarg_0);
        code.Emit(OpCodes.Castclass, typeof(SlopeTransformer));
        code.Emit(OpCodes.Call, typeof(SlopeTransformer).GetMethod(Getter)!);
        code.Emit(OpCodes.Ret);
        type.DefineMethodOverride(getter, declared);
        return type.CreateType();
    }

    /// <summary>The runtime knows by its name the attribute that opens an assembly's internal types, but no library declares it.</summary>
    private static ConstructorInfo AccessAttribute(ModuleBuilder module)
    {
        TypeBuilder attribute = module.DefineType("System.Runtime.CompilerServices.IgnoresAccessChecksToAttribute", TypeAttributes.Sealed, typeof(Attribute));
        attribute.DefineConstructor(MethodAttributes.Public, CallingConventions.HasThis, [typeof(string)]).GetILGenerator().Emit(OpCodes.Ret);
        return attribute.CreateType().GetConstructors()[0];
    }
}
