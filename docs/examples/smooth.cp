# The smoothest road through four fixed heights.
smooth
height[1..40] 0..30
hard(height[1] == 0 && height[12] == 30 && height[25] == 4 && height[40] == 27)
minimize sum((height[i] - height[i - 1])^2 for i in 2..40)
