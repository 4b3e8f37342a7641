using System.Collections.Concurrent;
using System.Reflection;

namespace Pdes.Kernel;

/// <summary>
/// Catches, at the start, the mistakes in an LP's or a message's fields that would otherwise give a wrong answer in
/// silence. The analyser's StateFields shows the same in the editor.
/// </summary>
static class StateRules
{
    const BindingFlags Fields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    static readonly ConcurrentDictionary<Type, string?> StateProblems = [], MessageProblems = [];

    public static void Check(Type process, Type message)
    {
        string? problem = StateProblems.GetOrAdd(process, OfState) ?? MessageProblems.GetOrAdd(message, OfMessage);
        if (problem is not null) throw new ModelException(problem);
    }

    static string? OfState(Type type)
    {
        foreach (FieldInfo field in type.GetFields(Fields | BindingFlags.Static))
        {
            string name = $"{type.Name}.{Declarations.NameOf(field)}";
            if (field.IsStatic && !field.IsLiteral && !field.IsInitOnly)
            {
                return $"{name} is static and can change, so it would be shared by the LPs of one rank alone. "
                    + "Make it a field of the LP, or add it up in a Tally.";
            }

            if (field.IsStatic) continue;
            if (!field.FieldType.IsValueType)
            {
                return $"{name} is a reference ({field.FieldType.Name}), "
                    + "and an LP's state must be plain values so that it can be saved and rolled back. "
                    + "Use Line<T> for a list, Slots<T> for an array and Map<TKey, TValue> for a dictionary, "
                    + "or keep what never changes in the model and reach it with sim.Model<T>().";
            }

            if (LosesWrites(field))
                return $"{name} is readonly, so C# would make every change to a copy of it. {Unfreezing(field)}";
            if (IsOwnStruct(field.FieldType) && OfState(field.FieldType) is { } inner) return inner;
        }

        return null;
    }

    static string? OfMessage(Type type)
    {
        if (!IsOwnStruct(type)) return null;
        foreach (FieldInfo field in type.GetFields(Fields))
        {
            if (IsHandle(field.FieldType))
            {
                return $"{type.Name}.{Declarations.NameOf(field)} cannot travel in a message, as it belongs to one LP. "
                    + "Send its items one by one.";
            }

            if (OfMessage(field.FieldType) is { } inner) return inner;
        }

        return null;
    }

    /// <summary>A stream deep in a readonly field is let be: it may be a seed that is copied on purpose.</summary>
    static bool LosesWrites(FieldInfo field)
    {
        if (!field.IsInitOnly) return false;
        if (IsHandle(field.FieldType) || field.FieldType == typeof(RandomStream)) return true;
        return HoldsHandle(field.FieldType) && !CanBeRebuilt(field.DeclaringType!);
    }

    /// <summary>Whether a changed handle can get into its readonly fields, by a constructor or a 'with'.</summary>
    static bool CanBeRebuilt(Type type) =>
        type.GetProperties(Fields).Select(property => property.SetMethod).Where(IsInit)
            .Concat<MethodBase?>(type.GetConstructors(Fields))
            .SelectMany(method => method!.GetParameters())
            .Select(parameter => parameter.ParameterType.GetElementType() ?? parameter.ParameterType)
            .Any(given => HoldsHandle(given) || given.Name == typeof(Context<>).Name);

    static bool IsInit(MethodInfo? setter) =>
        setter is not null && setter.ReturnParameter.GetRequiredCustomModifiers().Contains(typeof(IsExternalInit));

    static string Unfreezing(FieldInfo field) => field.Name.EndsWith("BackingField", StringComparison.Ordinal)
        ? "Remove 'readonly' wherever it is written, and make this property a field."
        : "Remove 'readonly'.";

    static bool IsHandle(Type type) => type.IsDefined(typeof(HandleAttribute), inherit: false);

    static bool HoldsHandle(Type type) =>
        IsHandle(type) || (IsOwnStruct(type) && type.GetFields(Fields).Any(field => HoldsHandle(field.FieldType)));

    static bool IsOwnStruct(Type type) =>
        type is { IsValueType: true, IsPrimitive: false, IsEnum: false } && type.Assembly != typeof(Model).Assembly;
}
