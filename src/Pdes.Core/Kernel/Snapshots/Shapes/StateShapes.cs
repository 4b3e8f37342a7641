using System.Globalization;
using System.Text;

namespace Pdes.Kernel;

/// <summary>A type of LP, by its full name, and the shape of the slot that holds one.</summary>
sealed record ProcessShape(string Name, Shape Slot)
{
    public string ShortName => Slot[nameof(ProcessSlot<>.State)].Shape.Name;
}

/// <summary>
/// The shapes of a model's events and LPs. As text, a line at the margin begins a shape with its kind, name and size,
/// and the indented ones give its parts.
/// </summary>
sealed record StateShapes(Shape Event, ProcessShape[] Processes)
{
    public static StateShapes Of(Type message, IEnumerable<Type> processes)
    {
        var finder = new ShapeFinder();
        ProcessShape ShapeOf(Type type) => new(type.ToString(), finder.Of(typeof(ProcessSlot<>).MakeGenericType(type)));
        return new(finder.Of(typeof(Event<>).MakeGenericType(message)), [.. processes.Select(ShapeOf)]);
    }

    public static StateShapes Parse(string text)
    {
        string[][] lines = [.. text.Split('\n', StringSplitOptions.TrimEntries).Select(line => line.Split(' '))];
        var shapes = new Dictionary<string, Shape>();
        foreach (string[] line in lines)
        {
            if (line is [var word, var name, var bytes] && Enum.TryParse(word, out ShapeKind kind))
                shapes[name] = new(kind, name, int.Parse(bytes, CultureInfo.InvariantCulture));
        }

        Shape? events = null, owner = null;
        var processes = new List<ProcessShape>();
        foreach (string[] line in lines)
        {
            switch (line)
            {
                case [""] or ["#", ..]: break;
                case ["event", var name]: events = shapes[name]; break;
                case ["process", var name, var slot]: processes.Add(new(name, shapes[slot])); break;
                case ["item", var name]: owner!.Item = shapes[name]; break;
                case ["former", var name]: owner!.FormerName = name; break;
                case ["renamed", var name, "from", .. var former]: owner!.FormerNames[name] = former; break;
                case ["member", var name, var value]:
                    owner!.Members[name] = Int128.Parse(value, CultureInfo.InvariantCulture);
                    break;
                case ["field", var name, var type, "at", var offset]:
                    owner!.Fields.Add(new(name, int.Parse(offset, CultureInfo.InvariantCulture), shapes[type]));
                    break;
                default: owner = shapes[line[1]]; break;
            }
        }

        return new(events!, [.. processes]);
    }

    public string ToText()
    {
        var text = new StringBuilder();
        var written = new HashSet<Shape>();
        Line($"event {Event.Name}");
        foreach ((string name, Shape slot) in Processes) Line($"process {name} {slot.Name}");
        Write(Event);
        foreach (ProcessShape process in Processes) Write(process.Slot);
        return text.ToString();

        void Line(FormattableString line) => text.Append(FormattableString.Invariant(line)).Append('\n');

        void Write(Shape shape)
        {
            if (!written.Add(shape)) return;
            Line($"{shape.Kind} {shape.Name} {shape.Bytes}");
            if (shape.FormerName is { } former) Line($"  former {former}");
            if (shape.Item is not null) Line($"  item {shape.Item.Name}");
            foreach ((string name, Int128 value) in shape.Members) Line($"  member {name} {value}");
            foreach (ShapeField field in shape.Fields)
                Line($"  field {field.Name} {field.Shape.Name} at {field.Offset}");
            foreach ((string name, string[] names) in shape.FormerNames)
                Line($"  renamed {name} from {string.Join(' ', names)}");
            if (shape.Item is not null) Write(shape.Item);
            foreach (ShapeField field in shape.Fields) Write(field.Shape);
        }
    }
}
