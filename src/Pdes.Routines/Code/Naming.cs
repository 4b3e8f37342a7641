using System.IO.Hashing;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;

namespace Pdes.Routines;

/// <summary>Names and hashes of code that are the same in every process, and after edits to other code.</summary>
static partial class Naming
{
    public const BindingFlags Own = BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic;

    public static long HashOf(string text) => (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));

    /// <summary>A field, a local or a method as its author wrote it, without what the compiler has added.</summary>
    public static string AsWritten(string name) =>
        WrittenPart().Match(name) is { Success: true } found ? found.Groups["name"].Value : name;

    /// <summary>
    /// The compiler numbers what it makes by the place of the method in its class, which is left out.
    /// </summary>
    public static string Stable(MemberInfo member) =>
        MethodNumber().Replace(member is Type ? $"{member}" : $"{member.DeclaringType}: {member}", "");

    public static IEnumerable<FieldInfo> FieldsOf(Type type, BindingFlags which = BindingFlags.Instance) =>
        type.GetFields(Own | which).OrderBy(field => field.MetadataToken);

    /// <summary>All that gives the bytes of a value their meaning.</summary>
    public static string Outline(Type type) => Outline(type, around: []);

    /// <summary>The numbers in a plain value, whose bytes would also have its padding.</summary>
    public static string ValueOf(object? value) => value?.GetType() is { IsPrimitive: false, IsEnum: false } type
        ? string.Join(' ', FieldsOf(type).Select(field => ValueOf(field.GetValue(value))))
        : Invariant($"{value}");

    static string Outline(Type type, Type[] around)
    {
        if (type.IsEnum) return $"{type} {string.Join(' ', Enum.GetNames(type))}";
        if (!type.IsValueType || type.IsPrimitive || around.Contains(type)) return Stable(type);
        IEnumerable<string> fields =
            FieldsOf(type).Select(field => $"{field.Name} {Outline(field.FieldType, [.. around, type])}");
        IEnumerable<string> arguments = type.GenericTypeArguments.Select(item => Outline(item, [.. around, type]));
        return $"{Stable(type)} ({string.Join(", ", fields.Concat(arguments))})";
    }

    [GeneratedRegex(@"g__(?<name>\w+)\||^(?!.*g__)<+(?<name>\w+)>")]
    private static partial Regex WrittenPart();

    [GeneratedRegex(@"(?<=>[bd]__|<>9__|DisplayClass|\|)\d+")]
    private static partial Regex MethodNumber();
}
