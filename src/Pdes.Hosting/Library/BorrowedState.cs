using System.Runtime.InteropServices;
using Pdes.Kernel;

namespace Pdes.Hosting.Library;

/// <summary>A copy of an LP's fields has its handles, but neither their items nor the events of its timers.</summary>
static class BorrowedState
{
    /// <summary>Returns the state if it stands on its own.</summary>
    /// <exception cref="SimulationInputException">It does not.</exception>
    public static TProcess Refuse<TProcess>(TProcess state) where TProcess : unmanaged
    {
        Shape shape = new ShapeFinder().Of(typeof(TProcess));
        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<TProcess>(in state));
        foreach (ShapeField field in shape.Fields)
        {
            if (!IsInUse(field.Shape, bytes[field.Bytes])) continue;
            throw new SimulationInputException(
                $"The state's {shape.Name}.{field.Name} has a collection or a timer that another LP has used, and "
                + "those cannot be copied. Leave that field at its default, and fill it by sending messages.");
        }

        return state;
    }

    static bool IsInUse(Shape shape, ReadOnlySpan<byte> bytes)
    {
        if (shape.Kind is ShapeKind.Line or ShapeKind.Slots) return new HandleShape(shape).Read(bytes).Capacity != 0;
        if (shape.Kind == ShapeKind.Timer) return bytes[shape["wasSet"].Offset] != 0;
        for (int item = 0; shape.Kind == ShapeKind.Array && item < shape.Bytes; item += shape.Item!.Bytes)
            if (IsInUse(shape.Item!, bytes[item..])) return true;
        foreach (ShapeField field in shape.Fields)
            if (IsInUse(field.Shape, bytes[field.Bytes])) return true;
        return false;
    }
}
