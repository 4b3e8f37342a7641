using System.Reflection;

namespace Pdes.Kernel;

/// <summary>What the source says of a field, which the compiler may have made of a property or a parameter.</summary>
static class Declarations
{
    public const BindingFlags OwnMembers =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    public static string NameOf(FieldInfo field) => Names.AsDeclared(field.Name);

    /// <summary>Without what can be no name, as a checkpoint parts names by spaces.</summary>
    public static string[] FormerNamesOf(FieldInfo field) =>
    [
        .. AttributesOf<FormerlyAttribute>(field)
            .Select(formerly => formerly.Name)
            .Where(name => !string.IsNullOrEmpty(name) && !name.Any(char.IsWhiteSpace))
            .Distinct(),
    ];

    public static bool Drops(Type type, string name) =>
        type.GetCustomAttributes<DroppedAttribute>().Any(dropped => dropped.Name == name);

    /// <summary>Whether the model's author cannot change it.</summary>
    public static bool IsOfLibrary(Type type) =>
        type.Assembly == typeof(Model).Assembly || type.Assembly == typeof(object).Assembly;

    public static IEnumerable<T> AttributesOf<T>(FieldInfo field) where T : Attribute
    {
        string name = NameOf(field);
        Type owner = field.DeclaringType!;
        IEnumerable<T> ofProperty = owner.GetProperties(OwnMembers)
            .Where(property => property.Name == name)
            .SelectMany(property => property.GetCustomAttributes<T>());
        IEnumerable<T> ofParameter = owner.GetConstructors(OwnMembers)
            .SelectMany(constructor => constructor.GetParameters())
            .Where(parameter => parameter.Name == name)
            .SelectMany(parameter => parameter.GetCustomAttributes<T>());
        return field.GetCustomAttributes<T>().Concat(ofProperty).Concat(ofParameter);
    }
}
