"""F_q(theta), where nothing is factored until it is printed."""
