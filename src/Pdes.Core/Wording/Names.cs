using System.Text;

namespace Pdes.Wording;

/// <summary>The names that users see for the members of an enum.</summary>
static class Names
{
    public static string Kebab(Enum value) => Kebab(value.ToString());

    public static string Kebab(string member) => Join(member, '-');

    public static string Snake(Enum value) => Join(value.ToString(), '_');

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
