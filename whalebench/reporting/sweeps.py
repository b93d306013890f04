from whalebench.sweeps import default_control

__all__ = ["default_control"]
