"""Running a frozen transformer quickly on a processor."""

from collections.abc import Iterator

import torch

# Without VNNI, two products are summed in 16 bits, which a larger weight could overflow.
LARGEST_WEIGHT = 63


def batches(lengths: list[int], size: int) -> Iterator[list[int]]:
    """Groups of indices whose lengths are about the same, so that little is padding."""
    batch: list[int] = []
    for index in sorted(range(len(lengths)), key=lengths.__getitem__):
        if batch and (len(batch) + 1) * lengths[index] > size:
            yield batch
            batch = []
        batch.append(index)
    if batch:
        yield batch


class EightBitLinear(torch.nn.Module):
    """A linear layer that is twice as fast. Each token has a scale of its own, and the first call moves the
    largest channels into the weights (Xiao and others, "SmoothQuant"). PyTorch's own way changes the
    labels of a fifth of the words in names.
    """

    def __init__(self, linear: torch.nn.Linear) -> None:
        super().__init__()
        self.weights, self.biases = linear.weight.detach(), linear.bias.detach()
        self.packed = None

    def pack(self, sample: torch.Tensor) -> None:
        sizes = (sample.square().mean(0).sqrt() * sample.abs().amax(0)).sqrt()
        self.gains = sizes.clamp(min=0.05).rsqrt()
        weights = self.weights / self.gains
        self.steps = weights.abs().amax(1) / LARGEST_WEIGHT
        self.zeros = torch.zeros(len(weights), dtype=torch.int64)
        self.packed = torch.ops.onednn.qlinear_prepack((weights / self.steps[:, None]).round().char(), None)

    def forward(self, inputs: torch.Tensor) -> torch.Tensor:
        rows = inputs.flatten(0, 1)
        if self.packed is None:
            self.pack(rows)
        rows = rows * self.gains
        steps = torch.maximum(rows.amax(1, keepdim=True), -rows.amin(1, keepdim=True)) / 127
        whole = rows.div_(steps).add_(128.5).int().byte()
        sums = torch.ops.onednn.qlinear_pointwise(
            whole, 1.0, 128, self.packed, self.steps, self.zeros, None, 1.0, 0, torch.float32, "none", [], ""
        )
        return torch.addcmul(self.biases, sums, steps).unflatten(0, inputs.shape[:2])


def shrink(layers: torch.nn.Module) -> None:
    """Makes every linear layer within `layers` one of eight bits."""
    for module in list(layers.modules()):
        for name, child in list(module.named_children()):
            if isinstance(child, torch.nn.Linear):
                setattr(module, name, EightBitLinear(child))
