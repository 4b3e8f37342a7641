using System.Text;

namespace Pdes.Wording;

/// <summary>The names that users see for the members of an enum or a struct.</summary>
static class Names
{
    public static string Kebab(Enum value) => Kebab(value.ToString());

    public static string Kebab(string member) => Join(member, '-');

    public static string Snake(Enum value) => Snake(value.ToString());

    public static string Snake(string member) => Join(member, '_');

    /// <summary>The compiler wraps the names of properties and constructor parameters in angle brackets.</summary>
    public static string AsDeclared(string field) =>
        field.StartsWith('<') ? field[1..field.IndexOf('>', StringComparison.Ordinal)] : field;

    static string Join(string member, char separator)
    {
        var name = new StringBuilder();
        foreach (char letter in member)
        {
            if (char.IsUpper(letter) && name.Length > 0) name.Append(separator);
            name.Append(char.ToLowerInvariant(letter));
        }

        return name.ToString();
    }
}
